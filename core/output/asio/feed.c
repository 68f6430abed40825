#include "feed.h"
#include "ring.h"
#include "samples.h"
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { DSD_SILENCE = 0x69, DOP_MARKER = 0x05, DOP_PAIR_MARKER = 0x06 };

static const Layout *layout;
static uint8_t *block;
static uint32_t marker;
static bool starved;
/* The frames taken from the ring so far, and as of the switch before. */
static uint64_t taken, taken_before;
static _Atomic uint64_t played;
static _Atomic uint32_t underruns;

/* Silence of an odd length would leave the sender's markers out of step, so all are stamped again here. */
static void stamp_markers(void) {
  uint32_t *word = (uint32_t *)block;
  for (size_t frame = 0; frame < layout->frames; frame++, marker ^= 0xFF)
    for (int32_t channel = 0; channel < layout->channels; channel++, word++) *word = marker << 24 | (*word & 0xFFFF00);
}

static void deliver(int32_t half, size_t music_frames) {
  size_t music_bytes = music_frames * layout->frame_bytes;
  int silence = layout->mode == MODE_PCM ? 0 : DSD_SILENCE;
  memset(block + music_bytes, silence, layout->frames * layout->frame_bytes - music_bytes);
  if (layout->mode == MODE_DOP || layout->mode == MODE_DOP_PAIR) stamp_markers();
  for (int32_t channel = 0; channel < layout->channels; channel++) {
    void *to = layout->buffers[channel].halves[half];
    int32_t type = layout->sample_types[channel];
    if (layout->mode == MODE_NATIVE) copy_dsd_channel(to, type, block + channel, layout->channels, layout->frames);
    else copy_pcm_channel(to, type, (int32_t *)block + channel, layout->channels, layout->frames);
  }
}

bool feed_prepare(const Layout *given) {
  layout = given;
  marker = layout->mode == MODE_DOP_PAIR ? DOP_PAIR_MARKER : DOP_MARKER;
  block = malloc(layout->frames * layout->frame_bytes);
  if (!block) return false;
  deliver(0, 0);
  deliver(1, 0);
  return true;
}

void feed_half(int32_t half) {
  size_t frames = ring_filled() / layout->frame_bytes;
  bool is_short = frames < layout->frames;
  if (!is_short) frames = layout->frames;
  if (is_short && !starved) underruns++;
  starved = is_short;
  ring_read(block, frames * layout->frame_bytes);
  deliver(half & 1, frames);
  /* This half was last filled two switches ago, and has now been played. */
  played = taken_before;
  taken_before = taken;
  taken += frames;
}

uint64_t feed_frames_played(void) { return played; }

uint32_t feed_underruns(void) { return underruns; }
