#include "dsd-unit.h"
#include <windows.h>

/* Drivers hurry through their first switches, and some make the later ones in bursts: so spans are timed, not gaps. */
enum { HURRIED_SWITCHES = 3, SPAN_SWITCHES = 3, SLOW_SPANS = 4 };
static const double SPAN_SECONDS = 0.03, HALF_WAY_TO_BYTES = 4;

static double bits_seconds, span_start;
static int switches, slow_spans;

static double now(void) {
  LARGE_INTEGER count, frequency;
  QueryPerformanceCounter(&count);
  QueryPerformanceFrequency(&frequency);
  return (double)count.QuadPart / frequency.QuadPart;
}

void unit_start_timing(double seconds) {
  bits_seconds = seconds;
  switches = -HURRIED_SWITCHES;
  slow_spans = 0;
}

DsdUnit unit_after_switch(void) {
  if (++switches <= 0) span_start = now();
  double elapsed = now() - span_start;
  if (switches < SPAN_SWITCHES || elapsed < SPAN_SECONDS) return UNIT_UNKNOWN;
  /* A busy computer can make a span slow, never quick. To take bits for bytes would write past the buffer's end. */
  if (elapsed < HALF_WAY_TO_BYTES * switches * bits_seconds) return UNIT_BITS;
  switches = 0;
  span_start += elapsed;
  return ++slow_spans == SLOW_SPANS ? UNIT_BYTES : UNIT_UNKNOWN;
}
