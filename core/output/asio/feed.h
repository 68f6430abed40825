/* Fills the driver's buffers from the ring, and with the right silence where the ring has too little. */
#pragma once
#include "driver.h"
#include <stddef.h>

enum { MOST_CHANNELS = 32 };

typedef enum { MODE_PCM, MODE_DOP, MODE_DOP_PAIR, MODE_NATIVE } Mode;

typedef struct {
  Mode mode;
  int32_t channels;
  /* In one half of the driver's double buffer. A frame of native DSD is a byte of each channel. */
  size_t frames;
  size_t frame_bytes;
  int32_t sample_types[MOST_CHANNELS];
  ChannelBuffers buffers[MOST_CHANNELS];
} Layout;

/* Leaves both halves silent, as drivers differ in which they play first. False if there is no memory. */
bool feed_prepare(const Layout *);
/* Called on the driver's thread. */
void feed_half(int32_t half);
uint64_t feed_frames_played(void);
uint32_t feed_underruns(void);
