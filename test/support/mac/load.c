/* Maps the x86-64 half of the shipped libportaudio.dylib, and binds its imports to glibc and to the stand-ins. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

/* index.ts writes this: IMAGE_FILE, IMAGE_BYTES, FIXUPS_AT, a jump for each export, and BIND_EXPORTS. */
#include "image.h"

typedef struct { uint32_t version, starts_at, imports_at, names_at; } FixupsHeader;
typedef struct __attribute__((packed)) {
  uint32_t size;
  uint16_t page_bytes, pointer_format;
  uint64_t segment_at;
  uint32_t highest_pointer;
  uint16_t pages, first_in_page[];
} SegmentStarts;

enum { NO_FIXUP = 0xFFFF };

extern FILE *mac___stderrp, *mac___stdoutp;

/* For listeners, clocks and the like, which need only succeed. */
static long succeed(void) { return 0; }

static void *find_import(const char *name) {
  Dl_info self;
  char own_name[128];
  dladdr(find_import, &self);
  void *library = dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD);
  snprintf(own_name, sizeof own_name, "mac_%s", name);
  /* The process's own come before glibc's, so that a sanitiser sees each allocation and copy. */
  return dlsym(library, own_name) ?: dlsym(RTLD_DEFAULT, name) ?: dlsym(library, name) ?: (void *)succeed;
}

/* Each word of a chain is an import's number or an address in the image, with the distance to the next. */
static void follow_chain(uint8_t *image, uint64_t *word) {
  const uint8_t *fixups = image + FIXUPS_AT;
  const FixupsHeader *header = (const void *)fixups;
  const uint32_t *imports = (const void *)(fixups + header->imports_at);
  for (uint64_t next = 1; next; word = (void *)((uint8_t *)word + 4 * next)) {
    next = *word >> 51 & 0xFFF;
    if (*word >> 63) *word = (uint64_t)find_import((char *)fixups + header->names_at + (imports[*word & 0xFFFFFF] >> 9) + 1);
    else *word = (uint64_t)image + (*word & 0xFFFFFFFFF);
  }
}

__attribute__((constructor)) static void load(void) {
  mac___stderrp = stderr, mac___stdoutp = stdout;
  /* In this file, which its hash pins, offsets equal addresses. */
  uint8_t *image = mmap(NULL, IMAGE_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  FILE *file = fopen(IMAGE_FILE, "r");
  if (fread(image, 1, IMAGE_BYTES, file) != IMAGE_BYTES) abort();
  fclose(file);
  const uint32_t *segments = (const void *)(image + FIXUPS_AT + ((FixupsHeader *)(image + FIXUPS_AT))->starts_at);
  for (uint32_t segment = 1; segment <= segments[0]; segment++) {
    const SegmentStarts *starts = (const void *)((const uint8_t *)segments + segments[segment]);
    for (int page = 0; segments[segment] && page < starts->pages; page++)
      if (starts->first_in_page[page] != NO_FIXUP)
        follow_chain(image, (void *)(image + starts->segment_at + page * starts->page_bytes + starts->first_in_page[page]));
  }
  BIND_EXPORTS
}
