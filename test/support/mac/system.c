/* What the library imports from macOS and glibc lacks. load.c looks here first, under the prefix `mac_`. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

long mac___stack_chk_guard = 0x5a5a;
FILE *mac___stderrp, *mac___stdoutp;

int *mac___error(void) { return &errno; }
int mac_OSAtomicOr32(uint32_t mask, uint32_t *word) { return __sync_or_and_fetch(word, mask); }
int mac_OSAtomicAnd32(uint32_t mask, uint32_t *word) { return __sync_and_and_fetch(word, mask); }
int mac_mach_timebase_info(uint32_t *ratio) { return ratio[0] = ratio[1] = 1, 0; }

/* glibc has these too, but a sanitiser does not watch them. */
void *mac___memcpy_chk(void *to, const void *from, size_t bytes) { return memcpy(to, from, bytes); }
void *mac___memset_chk(void *to, int value, size_t bytes) { return memset(to, value, bytes); }

void mac___assert_rtn(const char *function, const char *file, int line, const char *claim) {
  fprintf(stderr, "%s:%d: %s\n", file, line, claim);
  abort();
}

/* It must leave every register alone. */
__asm__(".pushsection .text\n.globl mac____chkstk_darwin\nmac____chkstk_darwin: ret\n.popsection");

/* Onebit itself calls this one. */
int pthread_set_qos_class_self_np(unsigned quality, int priority) { return 0; }
