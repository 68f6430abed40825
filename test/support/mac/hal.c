/*
 * A stand-in for CoreAudio's HAL and for CoreFoundation's strings. It has the HAL's habits: hog mode is a toggle that
 * dies with its owner, a change of format shows only after some reads, and a format that is not on offer is refused.
 */
#include "world.h"
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct { uint32_t selector, scope, element; } Address;
typedef struct { Format format; double lowest, highest; } RangedFormat;

enum { FLOAT = 1 | 8, INTEGER = 4 | 8, PACKED = 8, ALIGNED_HIGH = 16, NOT_MIXABLE = 64, LATE_READS = 3, RATE_STEP = 10 };
enum { SYSTEM = 1, NO_SUCH_PROPERTY = -1, LOWEST_DB = -60 };

static const struct Device {
  const char *name, *uid, *model;
  uint32_t transport, channels;
  double highest_rate;
  struct { uint32_t bits, flags; } kinds[4];
} DEVICES[] = {
    {"Speakers", "BuiltIn", NULL, 'bltn', 2, 192000, {{32, FLOAT}}},
    {"DAC", "USB:DAC:1410", "DAC:152A:8750", 'usb ', 2, 768000, {{16, INTEGER}, {32, INTEGER | NOT_MIXABLE}, {32, INTEGER}}},
    {"DAC", "USB:DAC:1420", "DAC:152A:8750", 'usb ', 2, 192000, {{16, INTEGER}, {24, INTEGER}}},
    {"Old DAC", "USB:Old:1430", "Old:08BB:2704", 'usb ', 2, 192000, {{16, INTEGER}}},
    {"Écouteurs", "00-11-22", NULL, 'blue', 2, 48000, {{32, FLOAT}}},
    {"Interface", "USB:Interface:1440", "Interface:2A39:3FD3", 'usb ', 6, 192000, {{24, INTEGER}}},
};
enum { COUNT = sizeof DEVICES / sizeof *DEVICES, DAC = FIRST_DEVICE + 1, INTERFACE = FIRST_DEVICE + 5 };

/* These two are the process's own. */
static struct { int format, reads_to_go; } coming[COUNT];
static uint32_t io_frames[COUNT];

static const struct Device *about(uint32_t device) { return &DEVICES[device - FIRST_DEVICE]; }
const char *uid_of(uint32_t device) { return about(device)->uid; }
uint32_t buffer_frames(uint32_t device) { return io_frames[device - FIRST_DEVICE] ?: 512; }
int is_there(uint32_t device) { return device - FIRST_DEVICE < COUNT && !(device == DAC && setting("unplugged", 0)); }
static int has_habit(uint32_t device, const char *habit) { return device == DAC && setting(habit, 0); }

static const char *numbered(const char *name, uint32_t number) {
  static __thread char text[64];
  return snprintf(text, sizeof text, "%s %u", name, number), text;
}

static int hog_owner(uint32_t device) {
  int owner = setting(numbered("hog", device), -1);
  return owner > 0 && kill(owner, 0) == 0 ? owner : owner == 1 ? 1 : -1;
}

int is_hogged_by_another(uint32_t device) { return hog_owner(device) != -1 && hog_owner(device) != getpid(); }

/* A format is stored as one number: its rate, with the place of its kind as a last digit. */
static Format format_of(uint32_t device, int stored) {
  const struct Device *it = about(device);
  uint32_t bits = it->kinds[stored % RATE_STEP].bits, flags = it->kinds[stored % RATE_STEP].flags;
  return (Format){stored / RATE_STEP, 'lpcm', flags, it->channels * bits / 8, 1, it->channels * bits / 8, it->channels, bits, 0};
}

static int stored_format(uint32_t device) { return setting(numbered("format", device), 48000 * RATE_STEP); }
Format physical_format(uint32_t device) { return format_of(device, stored_format(device)); }

static Format read_format(uint32_t device, int lets_time_pass) {
  int *reads_to_go = &coming[device - FIRST_DEVICE].reads_to_go;
  if (lets_time_pass && *reads_to_go && !--*reads_to_go) {
    store(numbered("format", device), coming[device - FIRST_DEVICE].format);
    note("now %g Hz, %u bits", physical_format(device).rate, physical_format(device).bits);
  }
  Format format = physical_format(device);
  if (has_habit(device, "reads back other flags")) format.flags ^= PACKED | ALIGNED_HIGH;
  return format;
}

#define GIVE(type, ...) return memcpy(out, (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__})), sizeof((type[]){__VA_ARGS__})

static int fetch_system(const Address *at, uint32_t *out) {
  int count = 0;
  if (at->selector == 'dIn ') GIVE(uint32_t, INTERFACE);
  if (at->selector == 'dOut') GIVE(uint32_t, setting("default", FIRST_DEVICE));
  if (at->selector == 'stmo') GIVE(uint32_t, setting("mono", 0));
  if (at->selector != 'dev#') return NO_SUCH_PROPERTY;
  for (uint32_t device = FIRST_DEVICE; device < FIRST_DEVICE + COUNT; device++)
    if (is_there(device)) out[count++] = device;
  return 4 * count;
}

static int fetch_stream(uint32_t device, const Address *at, RangedFormat *out, int is_read) {
  const struct Device *it = about(device);
  int count = 0;
  if (at->selector == 'ltnc') GIVE(uint32_t, 0);
  if (at->selector == 'pft ') GIVE(Format, read_format(device, is_read));
  if (at->selector != 'pfta') return NO_SUCH_PROPERTY;
  for (int kind = 0; it->kinds[kind].bits; kind++) {
    if (it->transport != 'usb ') out[count++] = (RangedFormat){format_of(device, kind), 44100, it->highest_rate};
    for (int base = 44100; it->transport == 'usb ' && base <= 48000; base += 3900)
      for (int rate = base; rate <= it->highest_rate; rate *= 2)
        out[count++] = (RangedFormat){format_of(device, rate * RATE_STEP + kind), rate, rate};
  }
  return count * sizeof *out;
}

/* The DAC has a mute, and a volume in whole decibels for the master and for each channel, which reaches above 0 dB. */
static int fetch_volume(const Address *at, void *out) {
  float db = setting(numbered("volume", at->element), 0), top = 6;
  if (at->selector == 'mute' && at->element == 0) GIVE(uint32_t, setting("muted", 0));
  if (at->element > 2 || (at->element == 0 && setting("no master", 0))) return NO_SUCH_PROPERTY;
  if (at->selector == 'volm' && setting("no decibels", 0)) GIVE(float, powf(10, db / 60));
  if (at->selector == 'volm') GIVE(float, (db - LOWEST_DB) / (top - LOWEST_DB));
  if (at->selector == 'vold' && !setting("no decibels", 0)) GIVE(float, db);
  if (at->selector == 'vdb#' && !setting("no decibels", 0)) GIVE(double, LOWEST_DB, top);
  return NO_SUCH_PROPERTY;
}

static int fetch_layout(const Address *at, uint32_t *out) {
  if (at->selector == 'dch2') GIVE(uint32_t, setting("left channel", 1), setting("left channel", 1) + 1);
  /* The labels of the six channels, a digit each. */
  int labels = setting("labels", 0);
  if (at->selector != 'srnd' || !labels) return NO_SUCH_PROPERTY;
  memset(out, 0, 12 + 6 * 20);
  out[2] = 6;
  for (int channel = 5; channel >= 0; channel--, labels /= 10) out[3 + 5 * channel] = labels % 10;
  return 12 + 6 * 20;
}

/* Gives the size. Only a real read lets time pass. */
static int fetch(uint32_t id, const Address *at, void *out, int is_read) {
  if (id == SYSTEM) return fetch_system(at, out);
  if (is_there(id - FIRST_STREAM + FIRST_DEVICE)) return fetch_stream(id - FIRST_STREAM + FIRST_DEVICE, at, out, is_read);
  if (!is_there(id)) return NO_SUCH_PROPERTY;
  const struct Device *it = about(id);
  int has_stream = at->scope == 'outp' || id == INTERFACE;
  switch (at->selector) {
  case 'lnam': GIVE(const char *, strdup(it->name));
  case 'uid ': GIVE(const char *, strdup(it->uid));
  case 'muid': if (!it->model) return NO_SUCH_PROPERTY; GIVE(const char *, strdup(it->model));
  case 'stm#': if (!has_stream) return 0; GIVE(uint32_t, id - FIRST_DEVICE + FIRST_STREAM);
  case 'slay': GIVE(uint32_t, has_stream, 0, it->channels, 0, 0, 0);
  case 'tran': GIVE(uint32_t, it->transport);
  case 'fsiz': GIVE(uint32_t, buffer_frames(id));
  case 'fsz#': GIVE(double, 15, 4096);
  case 'ltnc': GIVE(uint32_t, it->transport == 'blue' ? 7680 : 24);
  case 'saft': GIVE(uint32_t, 24);
  case 'livn': GIVE(uint32_t, 1);
  case 'asrt': GIVE(double, physical_format(id).rate);
  case 'nsrt': GIVE(double, read_format(id, is_read).rate);
  case 'oink': GIVE(int32_t, hog_owner(id));
  }
  if (at->scope != 'outp') return NO_SUCH_PROPERTY;
  return id == DAC ? fetch_volume(at, out) : id == INTERFACE ? fetch_layout(at, out) : NO_SUCH_PROPERTY;
}

static __thread uint64_t scratch[1 << 10];

static int size_of(uint32_t id, const Address *at) {
  int size = fetch(id, at, scratch, 0);
  if (size > 0 && (at->selector == 'lnam' || at->selector == 'uid ' || at->selector == 'muid')) free((void *)*scratch);
  return size;
}

uint8_t AudioObjectHasProperty(uint32_t id, const Address *at) { return size_of(id, at) >= 0; }

int32_t AudioObjectGetPropertyDataSize(uint32_t id, const Address *at, uint32_t length, const void *qualifier, uint32_t *size) {
  int found = size_of(id, at);
  return found < 0 ? 'who?' : (*size = found, 0);
}

int32_t AudioObjectGetPropertyData(uint32_t id, const Address *at, uint32_t length, const void *qualifier, uint32_t *size, void *data) {
  int found = fetch(id, at, scratch, 1);
  if (found < 0) return 'who?';
  if ((uint32_t)found > *size) return '!siz';
  return memcpy(data, scratch, *size = found), 0;
}

static int32_t change(uint32_t device, Format format) {
  const struct Device *it = about(device);
  if (is_hogged_by_another(device)) return '!hog';
  if (format.rate < 44100 || format.rate > it->highest_rate || has_habit(device, "refuses changes")) return '!dat';
  for (int kind = 0; it->kinds[kind].bits; kind++) {
    if (format.bits != it->kinds[kind].bits || (format.flags ^ it->kinds[kind].flags) & ~(PACKED | ALIGNED_HIGH)) continue;
    if (has_habit(device, "ignores changes")) return 0;
    coming[device - FIRST_DEVICE].format = format.rate * RATE_STEP + (has_habit(device, "cuts to 16") ? 0 : kind);
    coming[device - FIRST_DEVICE].reads_to_go = LATE_READS;
    return 0;
  }
  return '!dat';
}

static int32_t toggle_hog(uint32_t device, int32_t *owner) {
  if (hog_owner(device) == -1) store(numbered("hog", device), getpid()), note("hog");
  else if (hog_owner(device) == getpid()) store(numbered("hog", device), -1), note("unhog");
  return *owner = hog_owner(device), 0;
}

static int32_t set_volume(uint32_t element, float db) {
  note("volume %u to %g", element, roundf(db) + 0.0);
  return store(numbered("volume", element), roundf(db)), 0;
}

int32_t AudioObjectSetPropertyData(uint32_t id, const Address *at, uint32_t length, const void *qualifier, uint32_t size, void *data) {
  if (id == SYSTEM && at->selector == 'rnlp' && size == sizeof(void *)) return 0;
  if (is_there(id - FIRST_STREAM + FIRST_DEVICE) && at->selector == 'pft ' && size == sizeof(Format)) {
    const Format *format = data;
    note("set %g Hz, %u bits%s", format->rate, format->bits, format->flags & NOT_MIXABLE ? ", not mixable" : "");
    return change(id - FIRST_STREAM + FIRST_DEVICE, *format);
  }
  if (!is_there(id)) return '!obj';
  if (size_of(id, at) != (int)size) return note("unexpected set"), '!siz';
  Format format = physical_format(id);
  switch (at->selector) {
  case 'fsiz': return io_frames[id - FIRST_DEVICE] = *(uint32_t *)data, 0;
  case 'oink': return toggle_hog(id, data);
  case 'nsrt': return note("set rate %g", format.rate = *(double *)data), change(id, format);
  case 'mute': return note("mute %u", *(uint32_t *)data), store("muted", *(uint32_t *)data), 0;
  case 'vold': return set_volume(at->element, *(float *)data);
  case 'volm': return set_volume(at->element, 60 * log10f(*(float *)data));
  }
  return note("unexpected set"), 'nope';
}

/* A string is a C string on the heap, so that a sanitiser sees one that is released twice. */
uint8_t CFStringGetCString(const char *string, char *to, int64_t capacity, uint32_t encoding) {
  return encoding == 0x08000100 && snprintf(to, capacity, "%s", string) < capacity;
}

long CFStringGetLength(const char *string) { return strlen(string); }
long CFStringGetMaximumSizeForEncoding(long length) { return 3 * length; }
void CFRelease(void *string) { free(string); }
