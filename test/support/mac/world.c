#include "world.h"
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

FILE *open_in_world(const char *name, const char *mode) {
  char path[1024];
  snprintf(path, sizeof path, "%s/%s", getenv("STAND_IN_MAC"), name);
  return fopen(path, mode);
}

int setting(const char *name, int fallback) {
  FILE *file = open_in_world(name, "r");
  if (!file) return fallback;
  int value;
  if (fscanf(file, "%d", &value) != 1) abort();
  fclose(file);
  return value;
}

void store(const char *name, int value) {
  char draft[1024], path[1024];
  snprintf(draft, sizeof draft, "%s/draft %d", getenv("STAND_IN_MAC"), getpid());
  snprintf(path, sizeof path, "%s/%s", getenv("STAND_IN_MAC"), name);
  FILE *file = fopen(draft, "w");
  fprintf(file, "%d", value);
  fclose(file);
  rename(draft, path);
}

void note(const char *format, ...) {
  FILE *log = open_in_world("calls.txt", "a");
  va_list values;
  va_start(values, format);
  vfprintf(log, format, values);
  va_end(values);
  fputc('\n', log);
  fclose(log);
}
