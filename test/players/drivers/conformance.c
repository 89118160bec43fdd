/* Plays FOLDER/0.mtbl and on, as support/conformance.ts describes. */
#include "files.h"

static void print_hex(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) printf("%02x", ((const unsigned char *)bytes)[i]);
}

static void play(const mtbl_bake *bake, const double *times, size_t count) {
    const mtbl_outside modes[] = {MTBL_CLAMP, MTBL_LOOP, MTBL_PING_PONG};
    printf("{\"numbers\": \"");
    for (size_t i = 0; i < 3 * count; i++) {
        double row[15], time = times[i % count];
        mtbl_outside mode = modes[i / count];
        mtbl_position(bake, time, mode, row, 3);
        mtbl_velocity(bake, time, mode, row + 3, 3);
        mtbl_rotation(bake, time, mode, MTBL_FACE_PATH, row + 6);
        mtbl_rotation(bake, time, mode, MTBL_FACE_TRAVEL, row + 10);
        row[14] = mtbl_angle(bake, time, mode, MTBL_FACE_TRAVEL);
        print_hex(row, sizeof row);
    }
    printf("\", \"markers\": \"");
    for (size_t i = 0; i < 3 * count; i++) {
        size_t frame = i % count;
        mtbl_passages passed = mtbl_markers_between(bake, times[frame ? frame - 1 : 0], times[frame], modes[i / count]);
        for (const mtbl_marker *marker; (marker = mtbl_next_marker(&passed)) != NULL; print_hex(";", 1))
            print_hex(marker->name, strlen(marker->name));
        print_hex("|", 1);
    }
    printf("\"}\n");
}

int main(int argc, char **argv) {
    size_t size, times_size, needed;
    void *file;
    for (int i = 0; argc == 2 && (file = read_numbered(argv[1], i, "mtbl", &size)) != NULL; i++) {
        void *times = read_numbered(argv[1], i, "times", &times_size), *memory = NULL;
        mtbl_bake bake;
        mtbl_status status = mtbl_measure(file, size, &needed);
        if (status == MTBL_OK) status = mtbl_load(&bake, file, size, memory = malloc(needed), needed);
        free(file);
        if (status == MTBL_OK) {
            play(&bake, (const double *)times, times_size / sizeof(double));
        } else {
            printf("{\"error\": \"");
            print_hex(mtbl_status_text(status), strlen(mtbl_status_text(status)));
            printf("\"}\n");
        }
        free(times);
        free(memory);
    }
    return 0;
}
