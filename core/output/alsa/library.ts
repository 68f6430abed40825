import koffi from 'koffi';
import type { LibraryHandle } from 'koffi';
import { showsDriverMessages } from '../native/driver-messages.ts';

const SIGNATURES = {
  asoundlib_version: 'const char *()',
  strerror: 'const char *(int)',
  lib_error_set_handler: 'int (void *)',

  config_update_r: 'int (_Inout_ void **, _Inout_ void **, const char *)',
  config_update_free: 'int (void *)',
  config_update_free_global: 'int ()',
  config_unref: 'void (void *)',
  config_search: 'int (void *, const char *, _Out_ void **)',
  config_get_type: 'int (void *)',
  config_get_id: 'int (void *, _Out_ const char **)',
  config_get_integer: 'int (void *, _Out_ long *)',
  config_get_string: 'int (void *, _Out_ const char **)',
  config_iterator_first: 'void *(void *)',
  config_iterator_next: 'void *(void *)',
  config_iterator_end: 'void *(void *)',
  config_iterator_entry: 'void *(void *)',

  card_next: 'int (_Inout_ int *)',
  card_get_index: 'int (const char *)',
  ctl_open_lconf: 'int (_Out_ void **, const char *, int, void *)',
  ctl_close: 'int (void *)',
  ctl_card_info: 'int (void *, void *)',
  ctl_card_info_sizeof: 'size_t ()',
  ctl_card_info_get_card: 'int (void *)',
  ctl_card_info_get_id: 'const char *(void *)',
  ctl_card_info_get_name: 'const char *(void *)',
  ctl_card_info_get_components: 'const char *(void *)',
  ctl_pcm_next_device: 'int (void *, _Inout_ int *)',
  ctl_pcm_info: 'int (void *, void *)',
  pcm_info_sizeof: 'size_t ()',
  pcm_info_set_device: 'void (void *, unsigned int)',
  pcm_info_set_stream: 'void (void *, int)',
  pcm_info_get_name: 'const char *(void *)',
  pcm_info_get_subdevices_avail: 'unsigned int (void *)',

  hctl_open_ctl: 'int (_Out_ void **, void *)',
  hctl_close: 'int (void *)',
  mixer_open: 'int (_Out_ void **, int)',
  mixer_attach_hctl: 'int (void *, void *)',
  mixer_selem_register: 'int (void *, void *, void *)',
  mixer_load: 'int (void *)',
  mixer_close: 'int (void *)',
  mixer_first_elem: 'void *(void *)',
  mixer_elem_next: 'void *(void *)',
  mixer_selem_get_name: 'const char *(void *)',
  mixer_selem_has_playback_volume: 'int (void *)',
  mixer_selem_has_playback_switch: 'int (void *)',
  mixer_selem_has_playback_channel: 'int (void *, int)',
  mixer_selem_get_playback_switch: 'int (void *, int, _Out_ int *)',
  mixer_selem_get_playback_volume: 'int (void *, int, _Out_ long *)',
  mixer_selem_get_playback_volume_range: 'int (void *, _Out_ long *, _Out_ long *)',
  mixer_selem_get_playback_dB: 'int (void *, int, _Out_ long *)',
  mixer_selem_get_playback_dB_range: 'int (void *, _Out_ long *, _Out_ long *)',
  mixer_selem_set_playback_switch_all: 'int (void *, int)',
  mixer_selem_set_playback_volume_all: 'int (void *, long)',
  mixer_selem_set_playback_dB_all: 'int (void *, long, int)',

  pcm_open_lconf: 'int (_Out_ void **, const char *, int, int, void *)',
  pcm_close: 'int (void *)',
  pcm_type: 'int (void *)',
  pcm_state: 'int (void *)',
  pcm_prepare: 'int (void *)',
  pcm_avail: 'long (void *)',
  pcm_writei: 'long (void *, const void *, unsigned long)',
  pcm_hw_params: 'int (void *, void *)',
  pcm_hw_params_sizeof: 'size_t ()',
  pcm_hw_params_any: 'int (void *, void *)',
  pcm_hw_params_set_access: 'int (void *, void *, int)',
  pcm_hw_params_set_format: 'int (void *, void *, int)',
  pcm_hw_params_set_rate: 'int (void *, void *, unsigned int, int)',
  pcm_hw_params_set_channels: 'int (void *, void *, unsigned int)',
  pcm_hw_params_test_channels: 'int (void *, void *, unsigned int)',
  pcm_hw_params_set_buffer_size_near: 'int (void *, void *, _Inout_ unsigned long *)',
  pcm_hw_params_set_period_size_near: 'int (void *, void *, _Inout_ unsigned long *, void *)',
  pcm_hw_params_get_buffer_size: 'int (void *, _Out_ unsigned long *)',
  pcm_hw_params_get_sbits: 'int (void *)',
};

/** libasound's functions, named without their `snd_`. */
export type Alsa = Record<keyof typeof SIGNATURES, ReturnType<LibraryHandle['func']>>;

export type Direction = 'output' | 'input';
export const STREAMS: Record<Direction, number> = { output: 0, input: 1 };

export type Pointer = bigint;

/** Undefined where ALSA is not installed. */
export function loadAlsa(): Alsa | undefined {
  let handle: LibraryHandle;
  try {
    handle = koffi.load('libasound.so.2');
  } catch {
    return undefined;
  }
  const bound = Object.entries(SIGNATURES).map(([name, signature]) => [
    name,
    handle.func(signature.replace('(', `snd_${name}(`)),
  ]);
  const alsa = Object.fromEntries(bound) as Alsa;
  // The handler is called from any thread, so it must be native. This function ignores its arguments and does nothing.
  if (!showsDriverMessages) alsa.lib_error_set_handler(handle.symbol('snd_asoundlib_version'));
  return alsa;
}
