/* Preloaded into a process, it holds up for STALL_SECONDS the first read at or past STALL_OFFSET of a file. */
#define _GNU_SOURCE
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static atomic_flag stalled = ATOMIC_FLAG_INIT;

ssize_t pread64(int file, void *into, size_t length, off64_t offset) {
  if (offset >= atoll(getenv("STALL_OFFSET")) && !atomic_flag_test_and_set(&stalled)) {
    const char *note = "read stalled\n";
    if (write(STDERR_FILENO, note, strlen(note)) > 0) sleep(atoi(getenv("STALL_SECONDS")));
  }
  return syscall(SYS_pread64, file, into, length, offset);
}

/* Builds of libuv differ in which of these they call. */
ssize_t pread(int, void *, size_t, off_t) __attribute__((alias("pread64")));
ssize_t __pread_chk(int file, void *into, size_t length, off64_t offset, size_t room) {
  return length > room ? -1 : pread64(file, into, length, offset);
}
