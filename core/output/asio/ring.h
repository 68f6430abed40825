/* Bytes on their way from the thread that reads the pipe to the driver's thread. It takes no lock. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool ring_create(size_t bytes);
size_t ring_filled(void);
/* False if the bytes do not fit. */
bool ring_write(const uint8_t *bytes, size_t count);
/* `count` must not exceed ring_filled(). */
void ring_read(uint8_t *bytes, size_t count);
/* Only for bytes that have not been reported as played, since no others are safe from the writer. */
void ring_unread(size_t count);
