/* This file is a small library of its own, which synthlab has the system load into gnuplot.
 *
 * gnuplot leaves libpng at the settings for a photograph: it tries five filters on every row, and
 * then compresses hard. That takes twice as long as drawing. A plot has few colours, so with no
 * filter its file is nearly as small in a fifth of the time. gnuplot has no command for that, and
 * so this function takes the place of libpng's, changes the settings, and calls the real one. The
 * pixels stay the same. */
#include <dlfcn.h>
#include <png.h>
#include <string.h>

void png_write_info(png_structrp png_ptr, png_const_inforp info_ptr)
{
    enum { QUICKEST = 1 };
    png_set_filter(png_ptr, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    png_set_compression_level(png_ptr, QUICKEST);

    void (*libpngs_own)(png_structrp, png_const_inforp);
    const void *address = dlsym(RTLD_NEXT, "png_write_info");
    memcpy(&libpngs_own, &address, sizeof address);
    libpngs_own(png_ptr, info_ptr);
}
