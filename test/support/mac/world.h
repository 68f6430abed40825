/*
 * The stand-in Mac keeps its state in the folder that STAND_IN_MAC names, one number to a file, so that Onebit, its
 * driver host and the test all see the same devices. index.ts lists the settings.
 */
#pragma once
#include <stdint.h>
#include <stdio.h>

typedef struct {
  double rate;
  uint32_t id, flags, packet_bytes, packet_frames, frame_bytes, channels, bits, reserved;
} Format;

enum { FIRST_DEVICE = 100, FIRST_STREAM = 200 };

FILE *open_in_world(const char *name, const char *mode);
int setting(const char *name, int fallback);
void store(const char *name, int value);
/* Adds a line to calls.txt. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Devices are named by their objects. */
int is_there(uint32_t device);
int is_hogged_by_another(uint32_t device);
const char *uid_of(uint32_t device);
Format physical_format(uint32_t device);
uint32_t buffer_frames(uint32_t device);
