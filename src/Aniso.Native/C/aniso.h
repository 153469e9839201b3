/* The C interface of Aniso. docs/c-interface.md describes the requests and messages, which are JSON in UTF-8.
 * Jobs may run side by side. Each is used from one thread at a time, and only in the process that started it. */
#ifndef ANISO_H
#define ANISO_H

#include <stdint.h>

/* Operations, options and members of messages may be added within a version. Nothing is changed or removed. */
#define ANISO_INTERFACE_VERSION 1

#ifndef ANISO_API
#define ANISO_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct aniso_job aniso_job;

/* An array of the caller's, in the machine's byte order. Its samples must stay in place until aniso_end; the struct need not. */
typedef struct aniso_array {
    const char *name;   /* "image", "mask", "tensors", "out", or the name that a message asked for */
    const char *type;   /* "uint8", "int16", "float32" and so on */
    void *data;         /* the first sample */
    int64_t shape[5];   /* time, z, y, x, channel; 1 for an axis that it lacks */
    int64_t strides[5]; /* in bytes, of any sign */
} aniso_array;

/* The ANISO_INTERFACE_VERSION of the library that was loaded. */
ANISO_API int32_t aniso_interface_version(void);

/* Starts a job on threads of its own. Returns NULL, or a "failed" message if it could not start, and *job is then NULL. */
ANISO_API const char *aniso_start(const char *request, const aniso_array *arrays, int32_t count, aniso_job **job);

/* Waits for the job's next message, and sets *progress, from 0 to 1, unless that is NULL. Returns NULL if none came in time.
 * The text is valid until the next call for this job. -1 milliseconds wait for ever. */
ANISO_API const char *aniso_wait(aniso_job *job, int32_t milliseconds, double *progress);

/* Gives the job the arrays that its last message asked for. */
ANISO_API void aniso_answer(aniso_job *job, const aniso_array *arrays, int32_t count);

/* Stops the job if it is still running, waits until it has let go of the arrays, and frees it. NULL is ignored. */
ANISO_API void aniso_end(aniso_job *job);

/* Runs the aniso command, and returns its exit status. argv[0] is ignored. It takes over the signals that end a process. */
ANISO_API int32_t aniso_main(int32_t argc, const char *const *argv);

#ifdef __cplusplus
}
#endif

#endif
