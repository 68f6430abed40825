#include "parent.h"
#include "ring.h"
#include <stdatomic.h>
#include <stdio.h>
#include <windows.h>
/* It needs windows.h before it. */
#include <avrt.h>

enum { GRACE_MS = 1500 };

static HANDLE reports;
static atomic_bool has_left;

void end_process(int code) {
  for (;;) TerminateProcess(GetCurrentProcess(), code);
}

static DWORD WINAPI read_audio(void *input) {
  static uint8_t bytes[1 << 16];
  DWORD count, task = 0;
  if (!AvSetMmThreadCharacteristicsW(L"Pro Audio", &task)) SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_HIGHEST);
  while (ReadFile(input, bytes, sizeof bytes, &count, NULL) && count > 0)
    if (!ring_write(bytes, count)) break;
  has_left = true;
  Sleep(GRACE_MS);
  end_process(1);
}

/* With no dialog, which would keep the process, and the device, held. */
static LONG WINAPI on_crash(EXCEPTION_POINTERS *crash) {
  (void)crash;
  end_process(1);
}

/* Whoever asks about a pipe waits behind a read that is pending on it, and many a DLL asks about standard input. */
static HANDLE take_standard_input(void) {
  HANDLE process = GetCurrentProcess(), input;
  if (!DuplicateHandle(process, GetStdHandle(STD_INPUT_HANDLE), process, &input, 0, FALSE, DUPLICATE_SAME_ACCESS))
    end_process(1);
  if (!freopen("NUL", "r", stdin)) end_process(1);
  SetStdHandle(STD_INPUT_HANDLE, CreateFileW(L"NUL", GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL));
  return input;
}

void parent_listen(void) {
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  SetUnhandledExceptionFilter(on_crash);
  reports = GetStdHandle(STD_OUTPUT_HANDLE);
  if (!CreateThread(NULL, 0, read_audio, take_standard_input(), 0, NULL)) end_process(1);
}

bool parent_has_left(void) { return has_left; }

void report(const char *format, ...) {
  /* The line break before it parts the report from anything that the driver has printed. */
  char line[1024] = "\n";
  va_list values;
  va_start(values, format);
  vsnprintf(line + 1, sizeof line - 2, format, values);
  va_end(values);
  strcat(line, "\n");
  DWORD written;
  WriteFile(reports, line, strlen(line), &written, NULL);
}

void fail(const char *kind, const char *format, ...) {
  char cause[512];
  va_list values;
  va_start(values, format);
  vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  report("error %s %s", kind, cause);
  /* The parent closes the pipe on reading this, and so ends a clean-up that hangs. */
  exit(1);
}
