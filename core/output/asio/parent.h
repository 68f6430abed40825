/* The two pipes to Onebit. native/helper-process.ts describes what travels on them. */
#pragma once
#include <stdbool.h>

/* Reads standard input into the ring from now on. Soon after it closes the process ends, even if the driver hangs. */
void parent_listen(void);
bool parent_has_left(void);

void report(const char *format, ...) __attribute__((format(gnu_printf, 1, 2)));
_Noreturn void fail(const char *kind, const char *format, ...) __attribute__((format(gnu_printf, 2, 3)));
/* Ends at once, without running the driver's clean-up, which may hang. */
_Noreturn void end_process(int code);
