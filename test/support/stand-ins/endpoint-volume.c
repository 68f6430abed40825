/*
 * A stand-in for a DAC's IAudioEndpointVolume, since Wine's has no channels. Its table is laid out by MinGW's copy of
 * Microsoft's header. It has whole decibels, and its master is its loudest channel, as in Windows.
 */
#include <windows.h>
/* It needs windows.h before it. */
#include <endpointvolume.h>
#include <math.h>

typedef IAudioEndpointVolume *Self;

static float levels[2];
static BOOL is_muted;
static DWORD hardware;

static float master(void) { return fmaxf(levels[0], levels[1]); }
static HRESULT channel_count(Self self, UINT *count) { return *count = 2, S_OK; }
static HRESULT get_master(Self self, float *db) { return *db = master(), S_OK; }
static HRESULT get_channel(Self self, UINT channel, float *db) { return *db = levels[channel], S_OK; }
static HRESULT set_channel(Self self, UINT channel, float db, LPCGUID cause) { return levels[channel] = roundf(db), S_OK; }
static HRESULT get_mute(Self self, BOOL *muted) { return *muted = is_muted, S_OK; }
static HRESULT set_mute(Self self, BOOL muted, LPCGUID cause) { return muted == is_muted ? S_FALSE : (is_muted = muted, S_OK); }
static HRESULT support(Self self, DWORD *mask) { return *mask = hardware, S_OK; }
static HRESULT range(Self self, float *least, float *most, float *step) { return *least = -60, *most = 0, *step = 1, S_OK; }

static HRESULT set_master(Self self, float db, LPCGUID cause) {
  if (db < -60 || db > 0) return E_INVALIDARG;
  float change = roundf(db) - master();
  return levels[0] += change, levels[1] += change, S_OK;
}

static IAudioEndpointVolumeVtbl table = {
    .GetChannelCount = channel_count,     .GetMasterVolumeLevel = get_master,   .SetMasterVolumeLevel = set_master,
    .GetChannelVolumeLevel = get_channel, .SetChannelVolumeLevel = set_channel, .GetMute = get_mute,
    .SetMute = set_mute,                  .QueryHardwareSupport = support,      .GetVolumeRange = range,
};
static IAudioEndpointVolume control = {&table};

Self stand_in_volume(float left, float right, BOOL muted, BOOL is_in_hardware) {
  levels[0] = left, levels[1] = right, is_muted = muted;
  hardware = is_in_hardware ? ENDPOINT_HARDWARE_SUPPORT_VOLUME | ENDPOINT_HARDWARE_SUPPORT_MUTE : 0;
  return &control;
}
