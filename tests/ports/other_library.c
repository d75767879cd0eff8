/* Calls other_library.rs before the main of whichever program this is linked into. */
#include <stdlib.h>

int other_library_unwinds(void);

__attribute__((constructor)) static void call_it(void) {
    if (!other_library_unwinds())
        exit(1);
}
