/* From interleaved frames (32-bit integers, or DSD bytes with the oldest bit on top) to a driver's channels. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* The bits that a sample type carries exactly: 1 for DSD, and 0 for a type that is not known. */
int sample_bits(int32_t type);
void copy_pcm_channel(void *to, int32_t type, const int32_t *from, size_t stride, size_t frames);
void copy_dsd_channel(uint8_t *to, int32_t type, const uint8_t *from, size_t stride, size_t frames);
