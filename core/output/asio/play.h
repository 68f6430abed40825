#pragma once
#include "feed.h"

typedef struct {
  Mode mode;
  /* For native DSD, the bit rate. */
  int32_t rate;
  int32_t channels, bits, buffer_ms;
  /* As an earlier stream found it. */
  DsdUnit unit;
} Request;

/* Plays standard input until it closes. Any failure is reported, and ends the process. */
void play(const char *class_id, Request);
