/* A signal handler takes no argument, so this file holds its state in globals. The
 * handler may run in any thread at any time; it therefore uses only lock-free atomics, and slots
 * that are reused but never freed. */
#include "os/temporary.h"

#include "base/text.h"
#include "os/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct TemporarySlot {
    TemporarySlot *next;
    _Atomic pid_t owner;  /* 0 when free; a forked child sees its parent's number here */
    atomic_bool changing; /* the file is being created, by a thread whose signals are blocked */
    atomic_bool exists;
    char path[PATH_MAX];
};

static TemporarySlot *_Atomic slots;
static _Atomic pid_t ending; /* the process that a signal is ending */
static atomic_uint serial;

static void remove_all_and_end(int number)
{
    const pid_t self = getpid();
    ending = self;
    for (TemporarySlot *slot = slots; slot != NULL; slot = slot->next) {
        while (slot->owner == self && slot->changing) {
            /* another thread is one system call from done */
        }
        if (slot->owner == self && slot->exists) {
            unlink(slot->path);
        }
    }
    signal(number, SIG_DFL);
    raise(number);
}

void temporary_remove_on_signals(void)
{
    catch_ending_signals(remove_all_and_end);
}

static TemporarySlot *claim_slot(Arena *arena)
{
    for (TemporarySlot *slot = slots; slot != NULL; slot = slot->next) {
        pid_t nobody = 0;
        if (atomic_compare_exchange_strong(&slot->owner, &nobody, getpid())) {
            return slot;
        }
    }
    TemporarySlot *slot = calloc(1, sizeof *slot);
    if (slot == NULL) {
        arena_exhausted(arena);
    }
    slot->owner = getpid();
    slot->next = slots;
    while (!atomic_compare_exchange_weak(&slots, &slot->next, slot)) {
        /* another thread added one; `next` now points to it */
    }
    return slot;
}

static void free_slot(Temporary *file)
{
    file->slot->exists = false;
    file->slot->owner = 0;
    file->slot = NULL;
}

/* Either the handler sees `changing` and waits for the file, or this sees `ending` and makes
 * none. */
static int create_in_slot(TemporarySlot *slot, const char *path, mode_t mode)
{
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    slot->changing = true;
    int descriptor = -1;
    int cause = strlen(path) < sizeof slot->path ? EINTR : ENAMETOOLONG;
    if (cause == EINTR && ending != getpid()) {
        memcpy(slot->path, path, strlen(path) + 1);
        descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        cause = errno;
        slot->exists = descriptor >= 0;
    }
    slot->changing = false;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return descriptor;
}

void temporary_remove(Temporary *file)
{
    if (file->slot == NULL || file->slot->owner != getpid()) {
        return;
    }
    const int cause = errno;
    if (file->stream != NULL) {
        fclose(file->stream);
        file->stream = NULL;
    }
    if (file->slot->exists) {
        unlink(file->slot->path); /* the arena may have freed file->path already */
    }
    free_slot(file);
    errno = cause;
}

static void remove_with_arena(void *file)
{
    temporary_remove(file);
}

Temporary *temporary_create(Arena *arena, const char *folder, unsigned mode)
{
    Temporary *file = arena_alloc(arena, 1, sizeof *file);
    arena_defer(arena, remove_with_arena, file);
    file->slot = claim_slot(arena);
    int descriptor;
    do {
        file->path = string_printf(arena, "%s/.synthlab-%ld-%u.tmp", folder, (long)getpid(),
                                   atomic_fetch_add(&serial, 1));
        descriptor = create_in_slot(file->slot, file->path, (mode_t)mode);
    } while (descriptor < 0 && errno == EEXIST);
    if (descriptor >= 0 && (file->stream = fdopen(descriptor, "wb")) == NULL) {
        close(descriptor);
    }
    if (file->stream == NULL) {
        temporary_remove(file);
        return NULL;
    }
    return file;
}

bool temporary_close(Temporary *file)
{
    int cause = fflush(file->stream) == 0 ? 0 : errno;
    if (cause == 0 && ferror(file->stream)) {
        /* A stream remembers that a write failed but not why, so try one more. */
        static const char BLOCK[BUFSIZ];
        cause = write(fileno(file->stream), BLOCK, sizeof BLOCK) < 0 ? errno : EIO;
    }
    if (fclose(file->stream) != 0 && cause == 0) {
        cause = errno;
    }
    file->stream = NULL;
    errno = cause;
    return cause == 0;
}

bool temporary_rename(Temporary *file, const char *path)
{
    if (rename(file->path, path) != 0) {
        return false;
    }
    free_slot(file);
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_folder(void *path)
{
    enum { OPEN_FOLDERS = 4 };
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *temporary_folder(Arena *arena, const char *parent)
{
    char *path = string_printf(arena, "%s/.synthlab-XXXXXX", parent);
    hold_ending_signals(arena);
    arena_defer(arena, remove_folder, path);
    return mkdtemp(path);
}
