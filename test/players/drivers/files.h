#include "motion_tables.h"

/* FOLDER/NUMBER.ENDING or NULL. The block has exactly the file's size, so that the sanitizer sees a read past it. */
static void *read_numbered(const char *folder, int number, const char *ending, size_t *size) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%d.%s", folder, number, ending);
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    fseek(file, 0, SEEK_END);
    *size = (size_t)ftell(file);
    rewind(file);
    void *bytes = malloc(*size);
    if (!bytes || fread(bytes, 1, *size, file) != *size) abort();
    fclose(file);
    return bytes;
}
