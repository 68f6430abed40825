#include "samples.h"
#include "driver.h"
#include <string.h>

int sample_bits(int32_t type) {
  switch (type) {
  case SAMPLE_DSD_LSB_FIRST:
  case SAMPLE_DSD_MSB_FIRST:
  case SAMPLE_DSD_BIT_A_BYTE: return 1;
  case SAMPLE_INT16:
  case SAMPLE_16_LOW_IN_32: return 16;
  case SAMPLE_18_LOW_IN_32: return 18;
  case SAMPLE_20_LOW_IN_32: return 20;
  case SAMPLE_INT24:
  case SAMPLE_24_LOW_IN_32:
  case SAMPLE_FLOAT32: return 24;
  case SAMPLE_INT32:
  case SAMPLE_FLOAT64: return 32;
  default: return 0;
  }
}

void copy_pcm_channel(void *to, int32_t type, const int32_t *from, size_t stride, size_t frames) {
  const double full_scale = 2147483648.0;
  const int unused_bits = 32 - sample_bits(type);
  for (size_t frame = 0; frame < frames; frame++, from += stride) {
    int32_t low_aligned = *from >> unused_bits;
    if (type == SAMPLE_FLOAT32) ((float *)to)[frame] = (float)(*from / full_scale);
    else if (type == SAMPLE_FLOAT64) ((double *)to)[frame] = *from / full_scale;
    else if (type == SAMPLE_INT16) ((int16_t *)to)[frame] = (int16_t)low_aligned;
    else if (type == SAMPLE_INT24) memcpy((uint8_t *)to + 3 * frame, &low_aligned, 3);
    else ((int32_t *)to)[frame] = low_aligned;
  }
}

static uint8_t reversed(uint8_t byte) {
  byte = byte >> 4 | byte << 4;
  byte = (byte & 0xCC) >> 2 | (byte & 0x33) << 2;
  return (byte & 0xAA) >> 1 | (byte & 0x55) << 1;
}

void copy_dsd_channel(uint8_t *to, int32_t type, const uint8_t *from, size_t stride, size_t frames) {
  for (size_t frame = 0; frame < frames; frame++, from += stride) {
    if (type == SAMPLE_DSD_MSB_FIRST) *to++ = *from;
    else if (type == SAMPLE_DSD_LSB_FIRST) *to++ = reversed(*from);
    else
      for (int bit = 7; bit >= 0; bit--) *to++ = *from >> bit & 1;
  }
}
