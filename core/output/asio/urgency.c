#define _WIN32_WINNT 0x0A00
#include "urgency.h"
#include <windows.h>

void ask_for_urgency(void) {
  /* Wine has no such call. */
  FARPROC found = GetProcAddress(GetModuleHandleW(L"kernel32.dll"), "SetProcessInformation");
  __typeof__(SetProcessInformation) *set_information = (void *)found;
  PROCESS_POWER_THROTTLING_STATE never = {PROCESS_POWER_THROTTLING_CURRENT_VERSION,
                                          PROCESS_POWER_THROTTLING_EXECUTION_SPEED, 0};
  if (set_information) set_information(GetCurrentProcess(), ProcessPowerThrottling, &never, sizeof never);

  REASON_CONTEXT reason = {.Flags = POWER_REQUEST_CONTEXT_SIMPLE_STRING, .Reason.SimpleReasonString = L"Music is playing"};
  PowerSetRequest(PowerCreateRequest(&reason), PowerRequestExecutionRequired);
}
