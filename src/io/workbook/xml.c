/* The only file that knows Expat. */
#include "io/workbook/xml.h"

#include <string.h>

static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon == NULL ? name : colon + 1;
}

bool xml_is(XmlElement element, const char *parent, const char *name)
{
    return string_equal(element.name, name) && string_equal(element.parent, parent);
}

const char *xml_attribute(XmlElement element, const char *name)
{
    for (const char *const *pair = element.attributes; *pair != NULL; pair += 2) {
        if (string_equal(local_name(pair[0]), name)) {
            return pair[1];
        }
    }
    return "";
}

#ifdef HAVE_EXPAT

#include "base/signal.h"

#include <expat.h>
#include <stdlib.h>

/* A cell holds at most 32,767 characters, so no honest tag or text is as long as a piece. */
enum { PIECE_SIZE = 1 << 19, DEEPEST = 64, NAME_SIZE = 32 };

typedef struct {
    XML_Parser parser;
    XmlHandlers handlers;
    void *context;
    const char *name;
    Error *error;
    bool failed;
    size_t tags; /* so far */
    Text text;
    size_t depth;
    char open[DEEPEST + 1][NAME_SIZE]; /* the first stands for the document */
} XmlReader;

static void stop(XmlReader *reader)
{
    reader->failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static void refuse(XmlReader *reader, const char *cause)
{
    error_set(reader->error, "%s: is damaged: its XML %s", reader->name, cause);
    stop(reader);
}

static void pass_on(XmlReader *reader, bool (*handler)(void *, XmlElement, Error *),
                    const char *const *attributes)
{
    const XmlElement element = {reader->open[reader->depth], reader->open[reader->depth - 1],
                                attributes, reader->text.at};
    if (handler != NULL && !handler(reader->context, element, reader->error)) {
        stop(reader);
    }
    reader->tags++;
    reader->text.count = 0;
    reader->text.at[0] = '\0';
}

static void on_open(void *context, const char *name, const char **attributes)
{
    XmlReader *reader = context;
    if (reader->depth == DEEPEST) {
        refuse(reader, "is nested too deeply");
    } else if (!reader->failed) {
        name = local_name(name);
        const size_t length = min_size(strlen(name), NAME_SIZE - 1);
        memcpy(reader->open[++reader->depth], name, length);
        reader->open[reader->depth][length] = '\0';
        pass_on(reader, reader->handlers.open, attributes);
    }
}

static void on_close(void *context, const char *name)
{
    (void)name;
    XmlReader *reader = context;
    if (!reader->failed) { /* Expat may report a little more after it was stopped */
        pass_on(reader, reader->handlers.close, (const char *[]){NULL});
        reader->depth--;
    }
}

static void on_text(void *context, const char *text, int length)
{
    text_add_bytes(&((XmlReader *)context)->text, text, (size_t)length);
}

/* ECMA-376 Part 2 forbids one, since its entities could expand without end. */
static void on_doctype(void *reader, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public, (void)has_subset;
    refuse(reader, "declares a document type");
}

/* Expat keeps every new name of an element or attribute, each in a block of its own. A workbook has
 * some hundreds. Its allocator takes no context, so the count belongs to the thread. */
enum { MOST_BLOCKS = 100000 };
static _Thread_local size_t blocks;

static void *counted_block(size_t size)
{
    return ++blocks <= MOST_BLOCKS ? malloc(size) : NULL;
}

static void free_parser(void *parser)
{
    XML_ParserFree(parser);
}

bool xml_read(Arena *arena, Input part, XmlHandlers handlers, void *context, Error *error)
{
    static const XML_Memory_Handling_Suite MEMORY = {counted_block, realloc, free};
    blocks = 0;
    XmlReader reader = {XML_ParserCreate_MM(NULL, &MEMORY, NULL), handlers, context, part.name,
                        error};
    if (reader.parser == NULL) {
        arena_exhausted(arena);
    }
    arena_defer(arena, free_parser, reader.parser);
    reader.text = text_new(arena);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_open, on_close);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_doctype);
    for (size_t done = 0; done <= part.size && !reader.failed; done += PIECE_SIZE) {
        const size_t size = min_size(part.size - done, PIECE_SIZE);
        const size_t tags = reader.tags;
        const bool parsed = XML_Parse(reader.parser, part.bytes + done, (int)size,
                                      size < PIECE_SIZE) == XML_STATUS_OK;
        if (!parsed && !reader.failed) {
            return FAIL(error, "%s: is damaged or cut short (XML: %s)", part.name,
                        blocks > MOST_BLOCKS ? "too many different names"
                                             : XML_ErrorString(XML_GetErrorCode(reader.parser)));
        }
        if (parsed && size == PIECE_SIZE && reader.tags == tags) {
            refuse(&reader, "has a tag or a text that is too long");
        }
    }
    return !reader.failed;
}

#else

bool xml_read(Arena *arena, Input part, XmlHandlers handlers, void *context, Error *error)
{
    (void)arena, (void)handlers, (void)context;
    return FAIL(error,
                "%s: is a workbook, and this build cannot read those; install libexpat1-dev and "
                "build again, or save it as CSV",
                part.name);
}

#endif
