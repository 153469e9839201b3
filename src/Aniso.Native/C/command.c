/* The aniso command of the wheel. It finds the library in the Python package that was installed with it, and starts no Python. */
#define _GNU_SOURCE
#include "system.h"

static int run(const letter *path, int argc, char **argv)
{
    void *library = *path ? open_library(path) : NULL;
    if (!library) {
        fprintf(stderr, "aniso: The package's library cannot be loaded: %s. `python -m aniso` runs the same command.\n",
            *path ? describe_load_error() : "it is not beside this program");
        return 1;
    }

    int32_t (*command)(int32_t, char **) = find_symbol(library, "aniso_main");
    return command(argc, argv);
}

#ifdef _WIN32
int wmain(int argc, wchar_t **wide)
{
    /* From Scripts: in an environment, for one user, and with --target. */
    const letter *const places[] = {
        L"..\\Lib\\site-packages\\aniso\\aniso.dll", L"..\\site-packages\\aniso\\aniso.dll", L"..\\aniso\\aniso.dll",
    };
    static letter folder[LONGEST_PATH], path[LONGEST_PATH];
    GetModuleFileNameW(NULL, folder, LONGEST_PATH);
    drop_last_name(folder);
    for (size_t i = 0; i < sizeof places / sizeof *places && !exists(path); i++)
        join(path, folder, places[i]);

    char **argv = calloc(argc + 1, sizeof *argv);
    for (int i = 0; i < argc; i++) {
        int bytes = WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, NULL, 0, NULL, NULL);
        WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, argv[i] = malloc(bytes), bytes, NULL, NULL);
    }

    return run(exists(path) ? path : L"", argc, argv);
}
#else
#include <glob.h>
#include <sys/stat.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

/* The folder above the one that holds this program, with links followed. */
static int find_prefix(char *prefix, const char *called)
{
    char self[LONGEST_PATH] = "/proc/self/exe";
#ifdef __APPLE__
    uint32_t size = sizeof self;
    _NSGetExecutablePath(self, &size);
#endif
    if (!realpath(self, prefix) && !realpath(called, prefix))
        return 0;
    for (int level = 0; level < 2 && *prefix; level++)
        drop_last_name(prefix);
    return 1;
}

/* Several versions of Python may share a prefix. Each installation replaces this program, so the newest package is its own. */
static void find_library(const char *prefix, char *path)
{
    const char *const places[] = {"lib*/py*/*-packages/aniso/" LIBRARY("aniso"), "aniso/" LIBRARY("aniso")};
    char escaped[2 * LONGEST_PATH], pattern[LONGEST_PATH], *end = escaped;
    for (const char *at = prefix; *at; *end++ = *at++) {
        if (strchr("*?[]\\", *at))
            *end++ = '\\';
    }

    *end = 0;
    time_t newest = 0;
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        glob_t found = {0};
        struct stat file;
        join(pattern, escaped, places[i]);
        glob(pattern, 0, NULL, &found);
        for (size_t k = 0; k < found.gl_pathc; k++) {
            if (stat(found.gl_pathv[k], &file) == 0 && (!*path || file.st_mtime > newest)) {
                newest = file.st_mtime;
                snprintf(path, LONGEST_PATH, "%s", found.gl_pathv[k]);
            }
        }

        globfree(&found);
    }
}

int main(int argc, char **argv)
{
    static char prefix[LONGEST_PATH], path[LONGEST_PATH];
    if (argc > 0 && find_prefix(prefix, argv[0]))
        find_library(prefix, path);
    return run(path, argc, argv);
}
#endif
