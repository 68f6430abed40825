/*
 * ASIO's header counts a DSD buffer in bits, and a driver may count it in bytes all the same. The pace of its switches
 * tells which: a buffer of bytes lasts eight times as long.
 */
#pragma once
#include <stdint.h>

typedef enum { UNIT_UNKNOWN, UNIT_BITS, UNIT_BYTES } DsdUnit;

/* `seconds` is how long a buffer lasts if it is counted in bits. */
void unit_start_timing(double seconds);
/* To be called at each switch, until it knows. */
DsdUnit unit_after_switch(void);
