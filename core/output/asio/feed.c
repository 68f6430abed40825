#include "feed.h"
#include "ring.h"
#include "samples.h"
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { DSD_SILENCE = 0x69, DOP_MARKER = 0x05, DOP_PAIR_MARKER = 0x06 };

static Layout *layout;
static uint8_t *block;
static uint32_t marker;
static bool starved;
static atomic_bool flows, has_switched;
/* The frames taken from the ring so far, and as of the switch before. */
static uint64_t taken, taken_before;
static _Atomic uint64_t played;
static _Atomic uint32_t underruns;

size_t frames_in_half(const Layout *of) {
  return of->mode == MODE_NATIVE && of->unit != UNIT_BYTES ? of->size / 8 : of->size;
}

/* Silence of an odd length would leave the sender's markers out of step, so all are stamped again here. */
static void stamp_markers(size_t frames) {
  uint32_t *word = (uint32_t *)block;
  for (size_t frame = 0; frame < frames; frame++, marker ^= 0xFF)
    for (int32_t channel = 0; channel < layout->channels; channel++, word++) *word = marker << 24 | (*word & 0xFFFF00);
}

static void deliver(int32_t half, size_t music_frames) {
  size_t frames = frames_in_half(layout), music_bytes = music_frames * layout->frame_bytes;
  int silence = layout->mode == MODE_PCM ? 0 : DSD_SILENCE;
  memset(block + music_bytes, silence, frames * layout->frame_bytes - music_bytes);
  if (layout->mode == MODE_DOP || layout->mode == MODE_DOP_PAIR) stamp_markers(frames);
  for (int32_t channel = 0; channel < layout->channels; channel++) {
    void *to = layout->buffers[channel].halves[half];
    int32_t type = layout->sample_types[channel];
    if (layout->mode == MODE_NATIVE) copy_dsd_channel(to, type, block + channel, layout->channels, frames);
    else copy_pcm_channel(to, type, (int32_t *)block + channel, layout->channels, frames);
  }
}

/* Halves that lie `size` bytes apart have room for as many, whatever the unit proves to be. */
static bool has_room_for_bytes(void) {
  for (const ChannelBuffers *it = layout->buffers; it < layout->buffers + layout->channels; it++)
    if ((uint8_t *)it->halves[1] - (uint8_t *)it->halves[0] != layout->size) return false;
  return true;
}

bool feed_prepare(Layout *given) {
  layout = given;
  marker = layout->mode == MODE_DOP_PAIR ? DOP_PAIR_MARKER : DOP_MARKER;
  ring_unread((taken - taken_before) * layout->frame_bytes);
  played = taken = taken_before;
  has_switched = false;
  block = realloc(block, layout->size * layout->frame_bytes);
  if (!block) return false;
  /* What is left unwritten while the driver is timed may be zeros, which in DSD are full-scale DC. */
  DsdUnit unit = layout->unit;
  if (unit == UNIT_UNKNOWN && has_room_for_bytes()) layout->unit = UNIT_BYTES;
  deliver(0, 0);
  deliver(1, 0);
  layout->unit = unit;
  return true;
}

void feed_let_flow(void) { flows = true; }

void feed_half(int32_t half) {
  has_switched = true;
  if (layout->unit == UNIT_UNKNOWN) layout->unit = unit_after_switch();
  if (!flows || layout->unit == UNIT_UNKNOWN) {
    deliver(half & 1, 0);
    return;
  }
  size_t frames = ring_filled() / layout->frame_bytes;
  bool is_short = frames < frames_in_half(layout);
  if (!is_short) frames = frames_in_half(layout);
  if (is_short && !starved) underruns++;
  starved = is_short;
  ring_read(block, frames * layout->frame_bytes);
  deliver(half & 1, frames);
  /* This half was last filled two switches ago, and has now been played. */
  played = taken_before;
  taken_before = taken;
  taken += frames;
}

bool feed_has_switched(void) { return has_switched; }

uint64_t feed_frames_played(void) { return played; }

uint32_t feed_underruns(void) { return underruns; }
