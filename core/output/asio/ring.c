#include "ring.h"
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static uint8_t *memory;
static atomic_size_t capacity, total_written, total_read;

bool ring_create(size_t bytes) {
  memory = malloc(bytes);
  if (memory) capacity = bytes;
  return memory != NULL;
}

size_t ring_filled(void) { return total_written - total_read; }

static size_t before_the_end(size_t at, size_t count) { return count < capacity - at ? count : capacity - at; }

bool ring_write(const uint8_t *bytes, size_t count) {
  if (count > capacity - ring_filled()) return false;
  size_t at = total_written % capacity, first = before_the_end(at, count);
  memcpy(memory + at, bytes, first);
  memcpy(memory, bytes + first, count - first);
  total_written += count;
  return true;
}

void ring_read(uint8_t *bytes, size_t count) {
  size_t at = total_read % capacity, first = before_the_end(at, count);
  memcpy(bytes, memory + at, first);
  memcpy(bytes + first, memory, count - first);
  total_read += count;
}

void ring_unread(size_t count) { total_read -= count; }
