#include "play.h"
#include "parent.h"
#include "ring.h"
#include "samples.h"
#include <math.h>
#include <stdatomic.h>
#include <windows.h>

enum { TICK_MS = 10, SETTLE_TICKS = 200, FIRST_WRITE_TICKS = 20, MOST_RESETS = 3, RESETS_FORGOTTEN_MS = 10000 };

static const char *class_id;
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
    /* To switch it again after a reset could make it ask for the next one. */
    was_switched_to_dsd = driver_is_in_dsd(driver) || driver_io_format(driver, SET_IO_FORMAT, IO_FORMAT_DSD);
    if (!was_switched_to_dsd) fail("refused", "its driver does not take native DSD");
  } else if (driver_is_in_dsd(driver)) {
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
  if (driver->call->buffer_sizes(driver, &least, &most, &samples, &step) != DRIVER_OK || samples <= 0)
    fail("refused", "its driver names no usable buffer size");
  layout.mode = request.mode;
  layout.channels = request.channels;
  layout.size = samples;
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
  /* A sample with a byte to itself is one bit whichever way it is counted. */
  bool is_plain = !is_native || layout.sample_types[0] == SAMPLE_DSD_BIT_A_BYTE;
  layout.unit = is_plain ? UNIT_BITS : samples % 8 != 0 ? UNIT_BYTES : request.unit;
  unit_start_timing((double)samples / request.rate);
}

static void open_driver(void) {
  driver = driver_open(class_id);
  set_format_and_rate();
  create_buffers();
  if (!feed_prepare(&layout)) fail("refused", "there is not enough memory");
  wants_output_ready = driver->call->output_ready(driver) == DRIVER_OK;
}

static void start_driver(void) {
  /* Many drivers ask for a reset on any change of rate, our own included. */
  wants_reset = !is_at_rate();
  is_running = !wants_reset && driver->call->start(driver) == DRIVER_OK;
  if (!is_running && !wants_reset) fail("gone", "its driver would not start");
}

static void close_driver(bool leaves_pcm) {
  if (is_running) driver->call->stop(driver);
  if (has_buffers) driver->call->dispose_buffers(driver);
  if (leaves_pcm) driver_io_format(driver, SET_IO_FORMAT, IO_FORMAT_PCM);
  driver_close(driver);
  driver = NULL;
  is_running = has_buffers = false;
}

/* Leaves the driver as other programs expect it, after a failure too. */
static void release_driver(void) {
  bool is_put_back = driver || !was_switched_to_dsd;
  if (driver) close_driver(was_switched_to_dsd);
  if (is_put_back) report("released");
  end_process(0);
}

/* A request for a reset asks the host to close the driver and open it again. */
static void reset_if_asked(void) {
  static int resets;
  static ULONGLONG last_reset;
  if (!wants_reset) return;
  if (GetTickCount64() - last_reset > RESETS_FORGOTTEN_MS) resets = 0;
  if (++resets > MOST_RESETS) fail("gone", "its driver keeps asking to be reset");
  report("played %llu %u starting", feed_frames_played(), feed_underruns());
  close_driver(false);
  open_driver();
  start_driver();
  last_reset = GetTickCount64();
}

/* The driver goes on with silence from here, so that the DAC locks only once. */
static void find_dsd_unit(void) {
  for (start_driver(); layout.unit == UNIT_UNKNOWN; tick()) {
    if (parent_has_left()) exit(0);
    reset_if_asked();
  }
  request.unit = layout.unit;
  report("unit %s", layout.unit == UNIT_BYTES ? "bytes" : "bits");
}

/* The first write comes through the pipe in pieces, and starting on the first of them would starve the driver. */
static void await_first_write(size_t ring_bytes) {
  for (int ticks = 0; !parent_has_left() && ring_filled() < ring_bytes / 2 && ticks < FIRST_WRITE_TICKS; tick())
    if (ring_filled() > 0) ticks++;
}

void play(const char *given_class_id, Request given_request) {
  class_id = given_class_id;
  request = given_request;
  atexit(release_driver);
  open_driver();
  if (layout.unit == UNIT_UNKNOWN) find_dsd_unit();

  /* The parent's count includes the two halves that the driver holds. */
  bool is_native = request.mode == MODE_NATIVE;
  size_t asked = (size_t)request.rate / (is_native ? 8 : 1) * request.buffer_ms / 1000;
  size_t frames = max(asked, 2 * frames_in_half(&layout)) + 2 * frames_in_half(&layout);
  if (!ring_create(frames * layout.frame_bytes)) fail("refused", "there is not enough memory");
  report("ready %s %zu", is_native ? "dsd-u8" : "s32", frames);

  await_first_write(frames * layout.frame_bytes);
  if (parent_has_left()) return;
  feed_let_flow();
  if (!is_running) start_driver();
  for (; !parent_has_left(); tick()) {
    reset_if_asked();
    if (3 * frames_in_half(&layout) > frames) fail("gone", "its driver's buffer was made longer than Onebit's");
    report("played %llu %u %s", feed_frames_played(), feed_underruns(), feed_has_switched() ? "running" : "starting");
  }
}
