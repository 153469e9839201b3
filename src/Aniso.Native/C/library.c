/* The library that programs bind. At the first job it loads the build of the engine that suits the processor, and passes calls on. */
#define _GNU_SOURCE
#ifdef _WIN32
#define ANISO_API __declspec(dllexport)
#endif

#include "aniso.h"
#include "processor.h"
#include "system.h"

#define FAILED(error, text) "{\"status\":\"failed\",\"error\":\"" error "\",\"text\":\"" text "\"}"
#define NO_MEMORY "There is too little memory or address space to start Aniso's engine."

/* The exports of Exports.cs. */
struct engine {
    void *(*start)(const char *request, const aniso_array *arrays, int32_t count);
    const char *(*wait)(void *job, int32_t milliseconds, double *progress);
    void (*answer)(void *job, const aniso_array *arrays, int32_t count);
    void (*end)(void *job);
    int32_t (*main)(int32_t argc, const char *const *argv);
};

struct aniso_job {
    void *handle;
    unsigned generation;
};

static struct engine engine;
static letter folder[LONGEST_PATH];
static char problem[512], message[640];

/* How many forks lie between this process and the first that loaded the engine. */
static unsigned generation;

#ifdef _WIN32
static SRWLOCK turn = SRWLOCK_INIT;
static void lock(void) { AcquireSRWLockExclusive(&turn); }
static void unlock(void) { ReleaseSRWLockExclusive(&turn); }
static int has_address_space(void) { return 1; }
static void *open_engine(const letter *path) { return open_library(path); }

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    (void)reserved;
    if (reason == DLL_PROCESS_ATTACH && GetModuleFileNameW(module, folder, LONGEST_PATH))
        drop_last_name(folder);
    return TRUE;
}
#else
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static void lock(void) { pthread_mutex_lock(&turn); }
static void unlock(void) { pthread_mutex_unlock(&turn); }

/* The runtime's threads do not survive a fork, so a child that called its parent's engine would hang. */
static void forget_engine(void)
{
    generation += engine.start != NULL;
    engine.start = NULL;
    unlock();
}

__attribute__((constructor)) static void prepare(void)
{
    Dl_info self;
    if (dladdr(&engine, &self) && realpath(self.dli_fname, folder))
        drop_last_name(folder);
    pthread_atfork(lock, unlock, forget_engine);
}

/* Under `ulimit -v` the runtime reserves half of the limit as it starts, and aborts the process if that is not free. */
static int has_address_space(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur >= (rlim_t)1 << 40)
        return 1;
    size_t bytes = limit.rlim_cur / 2 + limit.rlim_cur / 32 + ((size_t)256 << 20);
    void *trial = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* Fills a new file with a library, loads it by the given name, and closes it. */
static void *open_copy(const char *path, int copy, const char *name)
{
    static char block[1 << 16];
    int original = copy < 0 ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = -1;
    while (original >= 0 && (length = read(original, block, sizeof block)) > 0 && write(copy, block, length) == length)
        continue;
    void *library = length == 0 ? open_library(name) : NULL;
    if (original >= 0)
        close(original);
    if (copy >= 0)
        close(copy);
    return library;
}

/* A file is loaded only once, so after a fork it takes a copy to get a fresh engine. */
static void *open_engine(const char *path)
{
    char name[LONGEST_PATH];
    if (generation == 0)
        return open_library(path);
#ifdef __linux__
    /* The loader also goes by the name. Slashes make it differ from those of earlier generations. */
    int file = memfd_create("aniso-engine", MFD_CLOEXEC), slashes = generation % 1024;
    memset(name, '/', slashes);
    snprintf(name + slashes, sizeof name - slashes, "/proc/self/fd/%d", file);
    void *in_memory = open_copy(path, file, name);
    if (in_memory)
        return in_memory;
#endif
    const char *temporary = getenv("TMPDIR");
    join(name, temporary && *temporary ? temporary : "/tmp", "aniso-engine-XXXXXX");
    int copy = mkstemp(name);
    void *library = open_copy(path, copy, name);
    if (copy >= 0)
        unlink(name);
    return library;
}
#endif

static const char *refuse(const char *error, const char *text, const char *detail)
{
    snprintf(problem, sizeof problem, "%s%s", text, detail);
    for (char *at = problem; *at; at++)
        *at = *at == '"' || *at == '\\' || *at < ' ' || *at > '~' ? '?' : *at;
    snprintf(message, sizeof message, FAILED("%s", "%s"), error, problem);
    return message;
}

/* Returns NULL, or a message that says why there is no engine. */
static const char *load_engine(void)
{
    const letter *const builds[] = {LIBRARY("aniso-512"), LIBRARY("aniso-256"), LIBRARY("aniso-128")};
    const char *cap = getenv("ANISO_VECTOR_BITS");
    int most = find_vector_bits();
    if (cap && atoi(cap) > 0 && atoi(cap) < most)
        most = atoi(cap);
    for (int index = 0; index < 3; index++) {
        letter path[LONGEST_PATH];
        join(path, folder, builds[index]);
        if ((512 >> index) > most || !exists(path))
            continue;
        if (!has_address_space())
            return refuse("memory", NO_MEMORY, "");
        void *library = open_engine(path);
        if (!library)
            return refuse("installation", "Aniso's engine cannot be loaded: ", describe_load_error());
        engine = (struct engine){
            find_symbol(library, "engine_start"), find_symbol(library, "engine_wait"), find_symbol(library, "engine_answer"),
            find_symbol(library, "engine_end"), find_symbol(library, "engine_main"),
        };

        /* The first call starts the runtime, which must not be forked half-way. */
        engine.end(NULL);
        return NULL;
    }

    return refuse("installation", "This installation of Aniso has no engine that the processor and ANISO_VECTOR_BITS allow. ",
        "Build it without ANISO_BUILD_BITS. On x86-64 it needs SSE4.2 at least.");
}

static const char *need_engine(void)
{
    lock();
    const char *failure = engine.start ? NULL : load_engine();
    unlock();
    return failure;
}

int32_t aniso_interface_version(void) { return ANISO_INTERFACE_VERSION; }

const char *aniso_start(const char *request, const aniso_array *arrays, int32_t count, aniso_job **job)
{
    *job = NULL;
    const char *failure = need_engine();
    if (failure)
        return failure;
    aniso_job *started = malloc(sizeof *started);
    if (!started || !(started->handle = engine.start(request, arrays, count))) {
        free(started);
        return FAILED("memory", NO_MEMORY);
    }

    started->generation = generation;
    *job = started;
    return NULL;
}

const char *aniso_wait(aniso_job *job, int32_t milliseconds, double *progress)
{
    if (job->generation != generation)
        return FAILED("fault", "The job belongs to the process from which this one was forked.");
    return engine.wait(job->handle, milliseconds, progress);
}

void aniso_answer(aniso_job *job, const aniso_array *arrays, int32_t count)
{
    if (job->generation == generation)
        engine.answer(job->handle, arrays, count);
}

void aniso_end(aniso_job *job)
{
    if (job && job->generation == generation)
        engine.end(job->handle);
    free(job);
}

int32_t aniso_main(int32_t argc, const char *const *argv)
{
    if (!need_engine())
        return engine.main(argc, argv);
    fprintf(stderr, "aniso: %s\n", problem);
    return 1;
}
