#include "io/table/decode.h"

#include "base/bytes.h"
#include "base/signal.h"

#include <stdint.h>
#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_SPAN = 0x400,
    BEYOND_16_BITS = 0x10000,
    LAST_CHARACTER = 0x10FFFF,
    DOS_END_OF_FILE = 0x1A,
};

static const char UTF8_BOM[] = "\xEF\xBB\xBF";

/* Bytes 0x80 to 0x9F; all others stand for themselves. */
static const uint16_t WINDOWS_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

static uint32_t from_windows_1252(unsigned char byte)
{
    return byte >= 0x80 && byte < 0xA0 ? WINDOWS_1252[byte - 0x80] : byte;
}

static bool is_utf16(Charset charset)
{
    return charset == CHARSET_UTF16LE || charset == CHARSET_UTF16BE;
}

static uint32_t unit_at(const char *bytes, Charset charset)
{
    return number_from_bytes(bytes, 2, charset == CHARSET_UTF16BE);
}

/* Without a mark, UTF-16 shows in the zero that goes with each digit and Latin letter. */
static TextFormat format_by_start(const char *bytes, size_t size)
{
    const size_t units = min_size(size, 1024) / 2;
    size_t zeros[2] = {0};
    for (size_t i = 0; i < 2 * units; i++) {
        zeros[i % 2] += bytes[i] == 0;
    }
    for (Charset charset = CHARSET_UTF16LE; units > 0 && charset <= CHARSET_UTF16BE; charset++) {
        if (unit_at(bytes, charset) == BYTE_ORDER_MARK) {
            return (TextFormat){charset, true};
        }
    }
    if (4 * max_size(zeros[0], zeros[1]) > units && 8 * min_size(zeros[0], zeros[1]) < units) {
        return (TextFormat){zeros[1] > zeros[0] ? CHARSET_UTF16LE : CHARSET_UTF16BE};
    }
    return (TextFormat){CHARSET_UTF8, size >= 3 && memcmp(bytes, UTF8_BOM, 3) == 0};
}

bool looks_like_text(const char *bytes, size_t size)
{
    const Charset charset = format_by_start(bytes, size).charset;
    const size_t width = is_utf16(charset) ? 2 : 1;
    while (size > width && bytes[size - 1] == 0 && bytes[size - width] == 0) {
        size -= width; /* padding */
    }
    for (size_t i = 0; i + width <= size; i += width) {
        const uint32_t c = width == 2 ? unit_at(bytes + i, charset) : (unsigned char)bytes[i];
        if (c < ' ' && (c < '\t' || c > '\r') && !(c == DOS_END_OF_FILE && i + width == size)) {
            return false;
        }
    }
    return true;
}

Text text_from_units(Arena *arena, const char *bytes, size_t size, size_t width, bool big_endian)
{
    Text text = text_new(arena);
    for (size_t i = 0; i + width <= size; i += width) {
        uint32_t c = number_from_bytes(bytes + i, width, big_endian);
        const uint32_t low =
            i + 2 * width <= size
                ? number_from_bytes(bytes + i + width, width, big_endian) - LOW_SURROGATE
                : ~0U;
        if (c - HIGH_SURROGATE < SURROGATE_SPAN && low < SURROGATE_SPAN) {
            c = BEYOND_16_BITS + (c - HIGH_SURROGATE) * SURROGATE_SPAN + low;
            i += width;
        }
        const bool valid = c - HIGH_SURROGATE >= 2 * SURROGATE_SPAN && c <= LAST_CHARACTER;
        text_add_character(&text, valid ? c : REPLACEMENT);
    }
    return text;
}

static bool is_ascii(Text text)
{
    unsigned char all = 0;
    for (size_t i = 0; i < text.count; i++) {
        all |= (unsigned char)text.at[i];
    }
    return all < 0x80;
}

static Text from_bytes(Arena *arena, Text raw, TextFormat *format)
{
    if (is_ascii(raw)) {
        return raw;
    }
    char *valid = string_valid_utf8(arena, raw.at);
    if (format->bom || string_equal(valid, raw.at)) {
        return (Text){arena, valid, strlen(valid), strlen(valid) + 1};
    }
    format->charset = CHARSET_WINDOWS_1252;
    Text text = text_new(arena);
    for (size_t i = 0; i < raw.count; i++) {
        text_add_character(&text, from_windows_1252((unsigned char)raw.at[i]));
    }
    return text;
}

/* Returns how the first line ended. "\r\r\n", which Python's csv module leaves on Windows, is one
 * end of a line. */
static const char *unify_newlines(Text *text)
{
    const char *first = text->at + strcspn(text->at, "\r\n");
    const char *newline = *first != '\r'                       ? "\n"
                          : first[strspn(first, "\r")] == '\n' ? "\r\n"
                                                               : "\r";
    char *to = strchr(text->at, '\r');
    if (to == NULL) {
        return newline;
    }
    for (const char *from = to; *from != '\0'; from++) {
        if (*from != '\r') {
            *to++ = *from;
        } else if (from[1] != '\n' && (from[1] != '\r' || from[2] != '\n')) {
            *to++ = '\n';
        }
    }
    *to = '\0';
    text->count = (size_t)(to - text->at);
    return newline;
}

bool text_decode(Arena *arena, Input input, Text *text, TextFormat *format, Error *error)
{
    input.path = input.bytes == NULL ? input.path : NULL; /* so that loading makes a copy */
    if (!input_load(arena, &input, error)) {
        return false;
    }
    *format = format_by_start(input.bytes, input.size);
    const size_t mark = !format->bom ? 0 : is_utf16(format->charset) ? 2 : 3;
    *text = (Text){arena, (char *)input.bytes + mark, input.size - mark, input.size - mark + 1};
    if (is_utf16(format->charset)) {
        *text =
            text_from_units(arena, text->at, text->count, 2, format->charset == CHARSET_UTF16BE);
    }
    while (text->count > 0 &&
           (text->at[text->count - 1] == '\0' || text->at[text->count - 1] == DOS_END_OF_FILE)) {
        text->at[--text->count] = '\0';
    }
    if (strlen(text->at) != text->count) {
        return FAIL(error, "%s: is not text in UTF-8, UTF-16 or Windows-1252: it holds a zero byte",
                    input.name);
    }
    if (format->charset == CHARSET_UTF8) {
        *text = from_bytes(arena, *text, format);
    }
    format->newline = unify_newlines(text);
    return true;
}

static void add_unit(Text *bytes, uint32_t unit, Charset charset)
{
    const int first_shift = charset == CHARSET_UTF16BE ? 8 : 0;
    text_add_bytes(bytes, (char[]){(char)(unit >> first_shift), (char)(unit >> (8 - first_shift))},
                   2);
}

/* False when the charset lacks the character. */
static bool add_encoded(Text *bytes, uint32_t c, Charset charset)
{
    if (charset == CHARSET_WINDOWS_1252) {
        unsigned byte = c < 0x80 ? c : 0x80;
        while (byte <= 0xFF && from_windows_1252((unsigned char)byte) != c) {
            byte++;
        }
        text_add_bytes(bytes, (char[]){(char)byte}, 1);
        return byte <= 0xFF;
    }
    if (charset == CHARSET_UTF8) {
        text_add_character(bytes, c);
    } else if (c < BEYOND_16_BITS) {
        add_unit(bytes, c, charset);
    } else {
        add_unit(bytes, HIGH_SURROGATE + (c - BEYOND_16_BITS) / SURROGATE_SPAN, charset);
        add_unit(bytes, LOW_SURROGATE + c % SURROGATE_SPAN, charset);
    }
    return true;
}

Text text_encode(Arena *arena, const char *text, TextFormat format)
{
    Text bytes = text_new(arena);
    bool fits = !format.bom || add_encoded(&bytes, BYTE_ORDER_MARK, format.charset);
    for (const char *rest = string_valid_utf8(arena, text); fits && *rest != '\0';) {
        const uint32_t c = string_take_character(&rest);
        if (c != '\n' || format.newline == NULL) {
            fits = add_encoded(&bytes, c, format.charset);
            continue;
        }
        for (const char *end = format.newline; *end != '\0'; end++) {
            add_encoded(&bytes, (uint32_t)*end, format.charset);
        }
    }
    return fits ? bytes
                : text_encode(arena, text, (TextFormat){CHARSET_UTF8, true, format.newline});
}
