#include "play.h"
#include "parent.h"
#include "ring.h"
#include "samples.h"
#include <math.h>
#include <stdatomic.h>
#include <windows.h>

enum { TICK_MS = 10, SETTLE_TICKS = 200, FIRST_WRITE_TICKS = 20 };

static Driver *driver;
static Request request;
static Layout layout;
static bool wants_output_ready, has_buffers, is_running, was_switched_to_dsd;
static atomic_bool wants_reset;

static void on_switch(int32_t half, int32_t may_work_now) {
  (void)may_work_now;
  feed_half(half);
  if (wants_output_ready) driver->call->output_ready(driver);
}

static void *on_timed_switch(void *time, int32_t half, int32_t may_work_now) {
  (void)time;
  on_switch(half, may_work_now);
  return NULL;
}

static void on_rate_change(double rate) {
  if (lround(rate) != request.rate) wants_reset = true;
}

static int32_t on_message(int32_t selector, int32_t value, void *message, double *option) {
  (void)message, (void)option;
  if (selector == ASK_HOST_VERSION) return 2;
  if (selector == ASK_FOR_RESET) wants_reset = true;
  int32_t topic = selector == ASK_IF_SUPPORTED ? value : selector;
  return topic == ASK_HOST_VERSION || topic == ASK_FOR_RESET || topic == ASK_FOR_RESYNC || topic == LATENCY_CHANGED;
}

/* A driver may have windows of its own on this thread. */
static void tick(void) {
  MSG message;
  Sleep(TICK_MS);
  while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE)) DispatchMessageW(&message);
}

static bool is_at_rate(void) {
  double rate = 0;
  return driver->call->rate(driver, &rate) == DRIVER_OK && lround(rate) == request.rate;
}

static void set_format_and_rate(void) {
  if (request.mode == MODE_NATIVE) {
    was_switched_to_dsd = driver_io_format(driver, SET_IO_FORMAT, IO_FORMAT_DSD);
    if (!was_switched_to_dsd) fail("refused", "its driver does not take native DSD");
  } else if (sample_bits(driver_sample_type(driver, 0)) == 1) {
    /* A program that crashed has left it in DSD. */
    driver_io_format(driver, SET_IO_FORMAT, IO_FORMAT_PCM);
  }
  if (!is_at_rate() && driver->call->set_rate(driver, request.rate) != DRIVER_OK)
    fail("refused", "its driver does not take the rate %d Hz", request.rate);
  for (int ticks = 0; !is_at_rate(); ticks++) {
    if (ticks == SETTLE_TICKS) fail("refused", "its driver did not change to %d Hz", request.rate);
    tick();
  }
}

static void create_buffers(void) {
  static HostCallbacks callbacks = {on_switch, on_rate_change, on_message, on_timed_switch};
  bool is_native = request.mode == MODE_NATIVE;
  if (request.channels < 1 || request.channels > MOST_CHANNELS || request.channels > driver_output_count(driver))
    fail("refused", "it does not have %d channels", request.channels);
  int32_t least, most, samples = 0, step;
  if (driver->call->buffer_sizes(driver, &least, &most, &samples, &step) != DRIVER_OK || samples <= 0 ||
      (is_native && samples % 8 != 0))
    fail("refused", "its driver names no usable buffer size");
  layout.mode = request.mode;
  layout.channels = request.channels;
  layout.frames = is_native ? samples / 8 : samples;
  layout.frame_bytes = request.channels * (is_native ? 1 : 4);
  for (int32_t channel = 0; channel < request.channels; channel++) layout.buffers[channel].channel = channel;
  has_buffers =
      driver->call->create_buffers(driver, layout.buffers, request.channels, samples, &callbacks) == DRIVER_OK;
  if (!has_buffers) fail("busy", "another program is using it");
  for (int32_t channel = 0; channel < request.channels; channel++) {
    int bits = sample_bits(layout.sample_types[channel] = driver_sample_type(driver, channel));
    if (is_native && bits != 1) fail("refused", "its driver did not change to native DSD");
    if (bits < request.bits) fail("refused", "its driver does not take %d-bit samples", request.bits);
  }
}

/* Leaves the driver as other programs expect it, after a failure too. */
static void release_driver(void) {
  if (is_running) driver->call->stop(driver);
  if (has_buffers) driver->call->dispose_buffers(driver);
  if (was_switched_to_dsd) driver_io_format(driver, SET_IO_FORMAT, IO_FORMAT_PCM);
  driver_close(driver);
  end_process(0);
}

/* The first write comes through the pipe in pieces, and starting on the first of them would starve the driver. */
static void await_first_write(size_t ring_bytes) {
  for (int ticks = 0; !parent_has_left() && ring_filled() < ring_bytes / 2 && ticks < FIRST_WRITE_TICKS; tick())
    if (ring_filled() > 0) ticks++;
}

void play(Driver *given_driver, Request given_request) {
  driver = given_driver;
  request = given_request;
  atexit(release_driver);
  set_format_and_rate();
  create_buffers();

  /* The parent's count includes the two halves that the driver holds. */
  bool is_native = request.mode == MODE_NATIVE;
  size_t asked = (size_t)request.rate / (is_native ? 8 : 1) * request.buffer_ms / 1000;
  size_t frames = max(asked, 2 * layout.frames) + 2 * layout.frames;
  if (!ring_create(frames * layout.frame_bytes) || !feed_prepare(&layout))
    fail("refused", "there is not enough memory");
  wants_output_ready = driver->call->output_ready(driver) == DRIVER_OK;
  report("ready %s %zu", is_native ? "dsd-u8" : "s32", frames);

  await_first_write(frames * layout.frame_bytes);
  if (parent_has_left()) return;
  /* Many drivers ask for a reset on any change of rate, our own included. */
  wants_reset = !is_at_rate();
  is_running = !wants_reset && driver->call->start(driver) == DRIVER_OK;
  if (!is_running) fail("gone", "its driver would not start");
  for (; !parent_has_left(); tick()) {
    if (wants_reset) fail("gone", "it was unplugged, or its driver's settings were changed");
    report("played %llu %u", feed_frames_played(), feed_underruns());
  }
}
