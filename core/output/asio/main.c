/*
 * Hosts one ASIO driver, so that a driver that crashes or hangs takes down this process and not Onebit.
 *
 *   asio-host probe CLSID RATE...                                 reports: found CHANNELS BITS TAKES_DSD RATE...
 *   asio-host play CLSID MODE RATE CHANNELS BITS BUFFER_MS UNIT   see native/helper-process.ts
 *   asio-host restore CLSID                                       puts PCM back, and reports: released
 *
 * `play` also reports `unit bits` or `unit bytes` where it had to time the driver, and `released` at a clean end.
 */
#include "parent.h"
#include "play.h"
#include "samples.h"
#include "urgency.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put_pcm_back(Driver *driver) {
  if (driver_is_in_dsd(driver)) driver_io_format(driver, SET_IO_FORMAT, IO_FORMAT_PCM);
}

/* It only asks, unless the driver was left in DSD and names no PCM rate from there. */
static void probe(Driver *driver, int count, char **rates) {
  if (driver->call->takes_rate(driver, 44100) != DRIVER_OK && driver->call->takes_rate(driver, 48000) != DRIVER_OK)
    put_pcm_back(driver);
  char taken[512] = "";
  for (int index = 0; index < count; index++) {
    size_t length = strlen(taken);
    if (driver->call->takes_rate(driver, atoi(rates[index])) == DRIVER_OK)
      snprintf(taken + length, sizeof taken - length, " %d", atoi(rates[index]));
  }
  int bits = sample_bits(driver_sample_type(driver, 0));
  if (bits == 0) fail("refused", "its driver's sample type is not known");
  /* A driver that was left in DSD does not show its PCM depth. One that takes DSD has at least 24 bits. */
  if (bits == 1) bits = 24;
  bool takes_dsd = driver_io_format(driver, CAN_DO_IO_FORMAT, IO_FORMAT_DSD);
  report("found %d %d %d%s", driver_output_count(driver), bits, takes_dsd, taken);
  driver_close(driver);
}

static Mode mode_named(const char *name) {
  static const char *const names[] = {"pcm", "dop", "dop-pair", "native"};
  for (Mode mode = MODE_PCM; mode <= MODE_NATIVE; mode++)
    if (strcmp(name, names[mode]) == 0) return mode;
  fail("refused", "there is no mode %s", name);
}

int main(int count, char **words) {
  parent_listen();
  if (count >= 3 && strcmp(words[1], "probe") == 0) {
    probe(driver_open(words[2]), count - 3, words + 3);
    end_process(0);
  }
  if (count == 3 && strcmp(words[1], "restore") == 0) {
    Driver *driver = driver_open(words[2]);
    put_pcm_back(driver);
    driver_close(driver);
    report("released");
    end_process(0);
  }
  if (count != 9 || strcmp(words[1], "play") != 0) fail("refused", "asio-host is started by Onebit, not by hand");
  DsdUnit unit = strcmp(words[8], "bits") == 0 ? UNIT_BITS : strcmp(words[8], "bytes") == 0 ? UNIT_BYTES : UNIT_UNKNOWN;
  Request request = {mode_named(words[3]), atoi(words[4]), atoi(words[5]), atoi(words[6]), atoi(words[7]), unit};
  ask_for_urgency();
  play(words[2], request);
  return 0;
}
