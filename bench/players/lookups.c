/* Times position and rotation in FOLDER/0.mtbl at the times in 0.times, as suites/engines.mjs describes. */
#include "../../test/players/drivers/files.h"

#include <time.h>

enum { ROUNDS = 21, PASSES = 20 };

int main(int argc, char **argv) {
    size_t size = 0, times_size = 0, needed;
    void *file = argc == 2 ? read_numbered(argv[1], 0, "mtbl", &size) : NULL;
    if (!file || mtbl_measure(file, size, &needed) != MTBL_OK) return 1;
    const double *times = (const double *)read_numbered(argv[1], 0, "times", &times_size);
    const size_t count = times_size / sizeof *times;
    double *poses = (double *)calloc(7 * count, sizeof *poses);
    mtbl_bake bake;
    if (mtbl_load(&bake, file, size, malloc(needed), needed) != MTBL_OK) return 1;

    printf("{\"nanoseconds\": [");
    for (int round = 0; round < ROUNDS; round++) {
        clock_t start = clock();
        for (size_t i = 0; i < PASSES * count; i++) {
            double time = times[i % count], *pose = poses + 7 * (i % count);
            mtbl_position(&bake, time, MTBL_CLAMP, pose, 3);
            mtbl_rotation(&bake, time, MTBL_CLAMP, MTBL_FACE_PATH, pose + 3);
        }
        printf("%s%g", round ? "," : "", 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)(PASSES * count));
    }
    printf("], \"poses\": [");
    for (size_t i = 0; i < 7 * count; i++) printf("%s%.17g", i ? "," : "", poses[i]);
    printf("]}\n");
    return 0;
}
