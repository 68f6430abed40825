/*
 * A stand-in for Apple's HAL output unit. It asks for audio by the clock, and records each run from start to stop as
 * take-N.raw: 32-bit integers on all the device's channels. As an input it hears the first two channels of the next take.
 */
#include "world.h"
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

typedef struct { uint32_t count; struct { uint32_t channels, bytes; float *samples; } only; } BufferList;
typedef struct { int32_t (*call)(void *, uint32_t *, void *, uint32_t, uint32_t, BufferList *); void *data; } Callback;

enum { STREAM_FORMAT = 8, SLICE_FRAMES = 14, RENDER_CALLBACK = 23 };
enum { CURRENT_DEVICE = 2000, IS_RUNNING = 2001, CHANNEL_MAP = 2002, INPUT_CALLBACK = 2005 };
enum { MOST_CHANNELS = 8 };

typedef struct {
  uint32_t device, slice_frames;
  Format format;
  Callback callback;
  int is_input, take;
  int32_t map[MOST_CHANNELS], *block;
  atomic_uint is_running;
  pthread_t thread;
} Unit;

static FILE *open_take(int take, const char *mode) {
  char name[32];
  return snprintf(name, sizeof name, "take-%d.raw", take), open_in_world(name, mode);
}

/* It never hurries to catch up, so a busy machine only makes it slow. */
static void await_next_cycle(struct timespec *due, double seconds) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  double late = now.tv_sec - due->tv_sec + 1e-9 * (now.tv_nsec - due->tv_nsec);
  if (late > seconds) *due = now;
  long nanoseconds = due->tv_nsec + 1e9 * seconds;
  *due = (struct timespec){due->tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, due, NULL);
}

static void *play(void *given) {
  Unit *unit = given;
  uint32_t frames = buffer_frames(unit->device), ours = unit->format.channels, flags = 0;
  uint32_t channels = physical_format(unit->device).channels;
  float *samples = malloc(4 * frames * ours);
  FILE *take = open_take(unit->take, "w");
  uint64_t time_stamp[8] = {0};
  for (struct timespec due = {0}; unit->is_running; await_next_cycle(&due, frames / unit->format.rate)) {
    if (setting("crashes", 0)) store("crashes", 0), raise(SIGSEGV);
    if (!is_there(unit->device)) continue;
    BufferList list = {1, {ours, 4 * frames * ours, samples}};
    unit->callback.call(unit->callback.data, &flags, time_stamp, 0, frames, &list);
    for (uint32_t at = 0; at < frames * channels; at++) {
      uint32_t source = unit->map[at % channels];
      unit->block[at] = source < ours ? (int32_t)(samples[at / channels * ours + source] * 2147483648.0) : 0;
    }
    fwrite(unit->block, 4 * channels, frames, take);
    fflush(take);
  }
  fclose(take);
  free(samples);
  return NULL;
}

static void *record(void *given) {
  Unit *unit = given;
  uint32_t frames = buffer_frames(unit->device), flags = 0;
  size_t bytes = 4 * frames * physical_format(unit->device).channels;
  uint64_t time_stamp[8] = {0};
  FILE *take = NULL;
  for (off_t heard = 0; unit->is_running; usleep(5000)) {
    if (!take && !(take = open_take(unit->take, "r"))) continue;
    for (; (size_t)pread(fileno(take), unit->block, bytes, heard) == bytes; heard += bytes)
      if (!is_hogged_by_another(unit->device)) unit->callback.call(unit->callback.data, &flags, time_stamp, 1, frames, NULL);
  }
  if (take) fclose(take);
  return NULL;
}

int32_t AudioUnitRender(Unit *unit, uint32_t *flags, void *time_stamp, uint32_t bus, uint32_t frames, BufferList *list) {
  uint32_t channels = physical_format(unit->device).channels, ours = list->only.channels;
  for (uint32_t at = 0; at < frames * ours; at++)
    list->only.samples[at] = unit->block[at / ours * channels + at % ours] / 2147483648.0;
  return 0;
}

void *AudioComponentFindNext(void) { return AudioComponentFindNext; }

int32_t AudioComponentInstanceNew(void *component, Unit **unit) {
  *unit = calloc(1, sizeof **unit);
  for (int channel = 0; channel < MOST_CHANNELS; channel++) (*unit)->map[channel] = channel;
  return 0;
}

int32_t AudioComponentInstanceDispose(Unit *unit) { return note("close"), free(unit->block), free(unit), 0; }

int32_t AudioUnitSetProperty(Unit *unit, uint32_t id, uint32_t scope, uint32_t element, void *data, uint32_t size) {
  if (id == CURRENT_DEVICE) unit->device = *(uint32_t *)data;
  if (id == STREAM_FORMAT) unit->format = *(Format *)data;
  if (id == SLICE_FRAMES) unit->slice_frames = *(uint32_t *)data;
  if (id == RENDER_CALLBACK || id == INPUT_CALLBACK) unit->callback = *(Callback *)data, unit->is_input = id == INPUT_CALLBACK;
  if (id == CHANNEL_MAP && size != 4 * physical_format(unit->device).channels) return '!siz';
  if (id == CHANNEL_MAP) memcpy(unit->map, data, size);
  return 0;
}

int32_t AudioUnitGetProperty(Unit *unit, uint32_t id, uint32_t scope, uint32_t element, void *data, uint32_t *size) {
  if (id == SLICE_FRAMES) *(uint32_t *)data = unit->slice_frames;
  else if (id == STREAM_FORMAT) *(Format *)data = physical_format(unit->device);
  else if (id == IS_RUNNING) memcpy(data, &(uint32_t){unit->is_running}, *size);
  else return 'who?';
  return 0;
}

int32_t AudioUnitInitialize(Unit *unit) {
  note("open %s at %g", uid_of(unit->device), unit->format.rate);
  if (setting("drifts on open", 0)) store("format 101", 10 * unit->format.rate);
  unit->block = malloc(4 * MOST_CHANNELS * buffer_frames(unit->device));
  return 0;
}

int32_t AudioOutputUnitStart(Unit *unit) {
  if (is_hogged_by_another(unit->device)) return '!hog';
  unit->take = setting("takes", 0) + 1;
  if (!unit->is_input) store("takes", unit->take), store("period", buffer_frames(unit->device)), note("start");
  unit->is_running = 1;
  return pthread_create(&unit->thread, NULL, unit->is_input ? record : play, unit);
}

int32_t AudioOutputUnitStop(Unit *unit) {
  if (setting("hangs on stop", 0))
    for (store("hangs on stop", 0);;) pause();
  if (atomic_exchange(&unit->is_running, 0)) pthread_join(unit->thread, NULL), note("stop");
  return 0;
}
