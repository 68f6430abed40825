/* Fills the driver's buffers from the ring, and with the right silence where the ring has too little. */
#pragma once
#include "driver.h"
#include "dsd-unit.h"
#include <stddef.h>

enum { MOST_CHANNELS = 32 };

typedef enum { MODE_PCM, MODE_DOP, MODE_DOP_PAIR, MODE_NATIVE } Mode;

typedef struct {
  Mode mode;
  int32_t channels;
  /* One half of the driver's double buffer, as the driver counts it. */
  int32_t size;
  /* While it is unknown, the switches are timed and no more is written than a count of bits allows. */
  _Atomic DsdUnit unit;
  /* A frame of native DSD is a byte of each channel. */
  size_t frame_bytes;
  int32_t sample_types[MOST_CHANNELS];
  ChannelBuffers buffers[MOST_CHANNELS];
} Layout;

size_t frames_in_half(const Layout *);

/*
 * Leaves both halves silent, as drivers differ in which they play first. Frames that a driver was given before it was
 * reset, and did not play, come again. False if there is no memory.
 */
bool feed_prepare(Layout *);
/* Until this is called, there is only silence. */
void feed_let_flow(void);
/* Called on the driver's thread. */
void feed_half(int32_t half);
bool feed_has_switched(void);
uint64_t feed_frames_played(void);
uint32_t feed_underruns(void);
