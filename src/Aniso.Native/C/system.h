/* Paths and shared libraries, on each operating system. */
#ifndef ANISO_SYSTEM_H
#define ANISO_SYSTEM_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 8192 };

#ifdef _WIN32
#include <wchar.h>
#include <windows.h>

typedef wchar_t letter;
#define PATH(text) L"" text
#define LIBRARY(name) PATH(name ".dll")

static inline void *open_library(const letter *path) { return LoadLibraryW(path); }
static inline void *find_symbol(void *library, const char *name) { return (void *)GetProcAddress(library, name); }
static inline const char *describe_load_error(void) { return "Windows refused it"; }
static inline int exists(const letter *path) { return GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES; }
static inline void join(letter *path, const letter *folder, const letter *name) { swprintf(path, LONGEST_PATH, L"%ls\\%ls", folder, name); }
static inline void drop_last_name(letter *path) { *wcsrchr(path, L'\\') = 0; }
#else
#include <dlfcn.h>
#include <unistd.h>

typedef char letter;
#define PATH(text) text
#ifdef __APPLE__
#define LIBRARY(name) "lib" name ".dylib"
#else
#define LIBRARY(name) "lib" name ".so"
#endif

static inline void *open_library(const letter *path) { return dlopen(path, RTLD_NOW | RTLD_LOCAL); }
static inline void *find_symbol(void *library, const char *name) { return dlsym(library, name); }
static inline const char *describe_load_error(void) { const char *error = dlerror(); return error ? error : "it cannot be copied"; }
static inline int exists(const letter *path) { return access(path, F_OK) == 0; }
static inline void join(letter *path, const letter *folder, const letter *name) { snprintf(path, LONGEST_PATH, "%s/%s", folder, name); }
static inline void drop_last_name(letter *path) { *strrchr(path, '/') = 0; }
#endif

#endif
