/*
 * Preloaded into a process, it stands in for a failing drive. Opening a file with "hangs" in its name never returns.
 * Opening one with "unplugs" in its name first renames the folder UNPLUG_FROM to UNPLUG_TO.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int open64(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int);
  va_end(rest);
  while (strstr(path, "hangs")) pause();
  if (strstr(path, "unplugs")) rename(getenv("UNPLUG_FROM"), getenv("UNPLUG_TO"));
  return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

/* Builds of libuv differ in which of these they call. */
int open(const char *, int, ...) __attribute__((alias("open64")));
int __open_2(const char *path, int flags) { return open64(path, flags, 0); }
