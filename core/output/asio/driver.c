#include "driver.h"
#include "parent.h"
#include "samples.h"
#include <objbase.h>

Driver *driver_open(const char *class_id) {
  wchar_t wide_id[64] = {0};
  CLSID id;
  Driver *driver = NULL;
  MultiByteToWideChar(CP_ACP, 0, class_id, -1, wide_id, 63);
  /* Drivers expect a single-threaded apartment, and take their class id for the interface id too. */
  CoInitialize(NULL);
  if (FAILED(CLSIDFromString(wide_id, &id)) ||
      FAILED(CoCreateInstance(&id, NULL, CLSCTX_INPROC_SERVER, &id, (void **)&driver)))
    fail("gone", "its driver could not be loaded");
  if (driver->call->init(driver, GetDesktopWindow())) return driver;

  char reason[512] = {0};
  driver->call->error_message(driver, reason);
  for (char *letter = reason; *letter; letter++)
    if (*letter < ' ') *letter = ' ';
  fail("gone", "it is unplugged, or another program is using it (%.124s)", *reason ? reason : "no reason given");
}

void driver_close(Driver *driver) {
  driver->call->release(driver);
  CoUninitialize();
}

bool driver_io_format(Driver *driver, int32_t selector, int32_t kind) {
  IoFormat format = {.kind = kind};
  return driver->call->extension(driver, selector, &format) == DRIVER_EXTENSION_OK && format.kind == kind;
}

int32_t driver_output_count(Driver *driver) {
  int32_t inputs = 0, outputs = 0;
  return driver->call->channels(driver, &inputs, &outputs) == DRIVER_OK ? outputs : 0;
}

int32_t driver_sample_type(Driver *driver, int32_t channel) {
  ChannelInfo info = {.channel = channel};
  return driver->call->channel_info(driver, &info) == DRIVER_OK ? info.sample_type : -1;
}

bool driver_is_in_dsd(Driver *driver) { return sample_bits(driver_sample_type(driver, 0)) == 1; }
