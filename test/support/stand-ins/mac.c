/*
 * A stand-in for CoreAudio's HAL, for the two CoreFoundation calls, and for PortAudio's CoreAudio host, in one library
 * so that one log shows the order of all their calls. It has the HAL's habits: hog mode is a toggle, a change of
 * format or rate shows only after some reads, and a format that is not on offer is refused.
 */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct { uint32_t selector, scope, element; } Address;
typedef struct {
  double rate;
  uint32_t id, flags, packet_bytes, packet_frames, frame_bytes, channels, bits, reserved;
} Format;
typedef struct { Format format; double lowest, highest; } RangedFormat;

enum { FLOAT = 1 | 8, INTEGER = 4 | 8, NOT_MIXABLE = 64, FIRST_DEVICE = 100, FIRST_STREAM = 200, LATE_READS = 3 };
enum { DEVICE_FRAMES = 4096 };

typedef struct {
  const char *name, *uid, *model;
  uint32_t transport;
  double highest_rate;
  uint32_t kinds[4][2]; /* bits and flags */
  Format now, coming;
  int reads_to_go;
  int32_t hog;
} Device;

static const Device FRESH[] = {
    {"Speakers", "BuiltIn", NULL, 'bltn', 192000, {{32, FLOAT}}},
    {"DAC", "USB:DAC:1410", "DAC:152A:8750", 'usb ', 768000,
     {{16, INTEGER}, {32, INTEGER | NOT_MIXABLE}, {32, INTEGER}}},
    {"DAC", "USB:DAC:1420", "DAC:152A:8750", 'usb ', 192000, {{16, INTEGER}, {24, INTEGER}}},
    {"Old DAC", "USB:Old:1430", "Old:08BB:2704", 'usb ', 192000, {{16, INTEGER}}},
    {"Écouteurs", "00-11-22", NULL, 'blue', 48000, {{32, FLOAT}}},
};
enum { DEVICES = sizeof FRESH / sizeof *FRESH, MAIN_DAC = 1 };

static Device devices[DEVICES];
static char call_log[1 << 14];
static int strings_held, initialise_count, opened;
static uint8_t written[1 << 16];
static size_t written_bytes;

/* Set by the tests, and they concern MAIN_DAC alone. */
static int unplugged, muted, right_volume, ignores_changes, refuses_changes, cuts_to_16, drifts_on_open;

static void note(const char *format, ...) {
  va_list values;
  va_start(values, format);
  vsprintf(call_log + strlen(call_log), format, values);
  va_end(values);
  strcat(call_log, "\n");
}

static Format format_of(double rate, const uint32_t kind[2]) {
  return (Format){rate, 'lpcm', kind[1], kind[0] / 4, 1, kind[0] / 4, 2, kind[0], 0};
}

void stand_in_reset(void) {
  memcpy(devices, FRESH, sizeof devices);
  for (Device *device = devices; device < devices + DEVICES; device++)
    device->now = format_of(48000, device->kinds[0]), device->hog = -1;
  *call_log = written_bytes = unplugged = muted = ignores_changes = refuses_changes = cuts_to_16 = drifts_on_open = 0;
  right_volume = 100;
}

void stand_in_set(const char *name, int value) {
  if (!strcmp(name, "unplugged")) unplugged = value;
  else if (!strcmp(name, "muted")) muted = value;
  else if (!strcmp(name, "right volume")) right_volume = value;
  else if (!strcmp(name, "ignores changes")) ignores_changes = value;
  else if (!strcmp(name, "refuses changes")) refuses_changes = value;
  else if (!strcmp(name, "cuts to 16")) cuts_to_16 = value;
  else if (!strcmp(name, "drifts on open")) drifts_on_open = value;
  else if (!strcmp(name, "hog")) devices[MAIN_DAC].hog = value;
  else if (!strcmp(name, "rate")) devices[MAIN_DAC].now.rate = value;
  else if (!strcmp(name, "bits"))
    devices[MAIN_DAC].now = format_of(devices[MAIN_DAC].now.rate, (uint32_t[]){value, INTEGER});
  else abort();
}

const char *stand_in_log(void) { return call_log; }
size_t stand_in_written(uint8_t *to) { return memcpy(to, written, written_bytes), written_bytes; }

const char *stand_in_state(void) {
  static char text[128];
  const Device *dac = &devices[MAIN_DAC];
  const char *hog = dac->hog == -1 ? "free" : dac->hog == getpid() ? "ours" : "theirs";
  sprintf(text, "%g Hz, %u bits, %s, %d leaked", dac->now.rate, dac->now.bits, hog, strings_held + initialise_count);
  return text;
}

static int is_there(int index) { return index >= 0 && index < DEVICES && !(index == MAIN_DAC && unplugged); }
static Device *device_at(uint32_t id, uint32_t first) { return is_there(id - first) ? &devices[id - first] : NULL; }

static const Format *read_format(Device *device, int counts) {
  if (counts && device->reads_to_go && !--device->reads_to_go) {
    device->now = device->coming;
    note("now %g Hz, %u bits", device->now.rate, device->now.bits);
  }
  return &device->now;
}

#define GIVE(type, value) return memcpy(out, &(type[]){value}, sizeof(type)), sizeof(type)

/* Gives the size, or -1 if there is no such property. Only a real read makes a string or lets time pass. */
static int fetch(uint32_t id, const Address *at, void *out, int is_read) {
  Device *device = device_at(id, FIRST_DEVICE), *stream = device_at(id, FIRST_STREAM);
  int count = 0, is_main = device == &devices[MAIN_DAC], is_output = at->scope == 'outp';
  if (id == 1 && at->selector == 'dOut') GIVE(uint32_t, FIRST_DEVICE);
  if (id == 1 && at->selector == 'dev#') {
    for (int index = 0; index < DEVICES; index++)
      if (is_there(index)) ((uint32_t *)out)[count++] = FIRST_DEVICE + index;
    return 4 * count;
  }
  if (stream && at->selector == 'pft ') GIVE(Format, *read_format(stream, is_read));
  if (stream && at->selector == 'pfta') {
    for (int kind = 0; stream->kinds[kind][0]; kind++) {
      if (stream->transport != 'usb ') {
        ((RangedFormat *)out)[count++] = (RangedFormat){format_of(0, stream->kinds[kind]), 44100, stream->highest_rate};
        continue;
      }
      for (double base = 44100; base <= 48000; base += 3900)
        for (double rate = base; rate <= stream->highest_rate; rate *= 2)
          ((RangedFormat *)out)[count++] = (RangedFormat){format_of(rate, stream->kinds[kind]), rate, rate};
    }
    return count * sizeof(RangedFormat);
  }
  if (!device) return -1;
  const char *text = at->selector == 'lnam' ? device->name
                     : at->selector == 'uid ' ? device->uid
                     : at->selector == 'muid' ? device->model
                                              : NULL;
  if (text && is_read) strings_held++;
  if (text) GIVE(const char *, text);
  if (at->selector == 'stm#' && !is_output) return 0;
  if (at->selector == 'stm#') GIVE(uint32_t, id - FIRST_DEVICE + FIRST_STREAM);
  if (at->selector == 'tran') GIVE(uint32_t, device->transport);
  if (at->selector == 'fsiz') GIVE(uint32_t, DEVICE_FRAMES);
  if (at->selector == 'livn') GIVE(uint32_t, 1);
  if (at->selector == 'nsrt') GIVE(double, read_format(device, is_read)->rate);
  if (at->selector == 'oink') GIVE(int32_t, device->hog);
  if (at->selector == 'mute' && is_main && is_output && at->element == 0) GIVE(uint32_t, muted);
  if (at->selector == 'volm' && is_main && is_output && at->element > 0)
    GIVE(float, at->element == 2 ? right_volume / 100.0f : 1);
  return -1;
}

static uint8_t scratch[1 << 13];

uint8_t AudioObjectHasProperty(uint32_t id, const Address *at) { return fetch(id, at, scratch, 0) >= 0; }

int32_t AudioObjectGetPropertyDataSize(uint32_t id, const Address *at, uint32_t qualifier_size, const void *qualifier,
                                   uint32_t *size) {
  int found = fetch(id, at, scratch, 0);
  return found < 0 ? 'who?' : (*size = found, 0);
}

int32_t AudioObjectGetPropertyData(uint32_t id, const Address *at, uint32_t qualifier_size, const void *qualifier,
                                   uint32_t *size, void *data) {
  int found = fetch(id, at, scratch, 1);
  if (found < 0) return 'who?';
  if ((uint32_t)found > *size) return '!siz';
  return memcpy(data, scratch, *size = found), 0;
}

static int32_t change(Device *device, Format format) {
  int is_main = device == &devices[MAIN_DAC], is_offered = 0;
  for (int kind = 0; device->kinds[kind][0]; kind++) {
    Format offered = format_of(format.rate, device->kinds[kind]);
    is_offered |= !memcmp(&offered, &format, sizeof format) &&
                  format.rate >= 44100 && format.rate <= device->highest_rate;
  }
  if (device->hog != -1 && device->hog != getpid()) return '!hog';
  if (!is_offered || (is_main && refuses_changes)) return '!dat';
  if (is_main && ignores_changes) return 0;
  device->coming = is_main && cuts_to_16 ? format_of(format.rate, device->kinds[0]) : format;
  device->reads_to_go = LATE_READS;
  return 0;
}

int32_t AudioObjectSetPropertyData(uint32_t id, const Address *at, uint32_t qualifier_size, const void *qualifier,
                                   uint32_t size, void *data) {
  Device *device = device_at(id, FIRST_DEVICE), *stream = device_at(id, FIRST_STREAM);
  if (id == 1 && at->selector == 'rnlp' && size == sizeof(void *)) return 0;
  if (!device && !stream) return '!obj';
  if (device && at->selector == 'oink' && size == 4) {
    if (device->hog == -1) device->hog = getpid(), note("hog");
    else if (device->hog == getpid()) device->hog = -1, note("unhog");
    return *(int32_t *)data = device->hog, 0;
  }
  if (device && at->selector == 'nsrt' && size == 8) {
    Format format = device->now;
    note("set rate %g", format.rate = *(double *)data);
    return change(device, format);
  }
  if (stream && at->selector == 'pft ' && size == sizeof(Format)) {
    const Format *format = data;
    note("set %g Hz, %u bits%s", format->rate, format->bits, format->flags & NOT_MIXABLE ? ", not mixable" : "");
    return change(stream, *format);
  }
  return note("unexpected set"), 'nope';
}

uint8_t CFStringGetCString(const char *string, char *to, int64_t capacity, uint32_t encoding) {
  return encoding == 0x08000100 && snprintf(to, capacity, "%s", string) < capacity;
}

void CFRelease(const void *string) { strings_held--; }

#include "mac-portaudio.c"
