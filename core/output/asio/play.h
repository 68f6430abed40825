#pragma once
#include "feed.h"

typedef struct {
  Mode mode;
  /* For native DSD, the bit rate. */
  int32_t rate;
  int32_t channels, bits, buffer_ms;
} Request;

/* Plays standard input until it closes. Any failure is reported, and ends the process. */
void play(Driver *, Request);
