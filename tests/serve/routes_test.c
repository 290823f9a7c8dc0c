#include "io/audio/write.h"
#include "labs.h"
#include "serve/client.h"
#include "web/message.h"

TestSuite(serve_routes, .timeout = 120);

typedef struct {
    json_t *json;
    const char *arrays;
    size_t size;
} Unpacked;

static Unpacked unpack(Response response)
{
    cr_assert_eq(response.status, 200, "%.300s", response.body);
    uint32_t size;
    memcpy(&size, response.body, sizeof size);
    const size_t start = sizeof size + size;
    cr_assert(start <= response.size && start % 8 == 0);
    return (Unpacked){parse_json(string_copy(test_arena(), response.body + sizeof size, size)),
                      response.body + start, response.size - start};
}

static Vector array_at(Unpacked packet, const char *path)
{
    json_t *array = member(packet.json, path);
    const char *type = json_member_text(array, "type");
    const size_t offset = (size_t)member_number(array, "offset");
    const void *items = packet.arrays + offset;
    const Vector values = vector_new(test_arena(), (size_t)member_number(array, "count"));
    const size_t size = string_equal(type, "float64") ? 8 : string_equal(type, "float32") ? 4 : 2;
    cr_assert(offset % 8 == 0 && offset + size * values.count <= packet.size);
    for (size_t i = 0; i < values.count; i++) {
        values.at[i] = size == 8   ? ((const double *)items)[i]
                       : size == 4 ? ((const float *)items)[i]
                                   : (double)((const int16_t *)items)[i];
    }
    return values;
}

static size_t highest(Vector values)
{
    size_t top = 0;
    for (size_t i = 1; i < values.count; i++) {
        top = values.at[i] > values.at[top] ? i : top;
    }
    return top;
}

/* Half a second of a sine at 8000 Hz, as one column. */
static Text sine_table(double hz, double peak)
{
    Text table = text_new(test_arena());
    for (int n = 0; n < 4000; n++) {
        text_printf(&table, "%.12f\n", peak * sin(TWO_PI * hz * n / 8000));
    }
    return table;
}

Test(serve_routes, serves_the_page_under_a_strict_policy)
{
    const Served *served = serve(NULL);
    const Response page = ask(served, "GET /");
    ASSERT_CONTAINS(page.head, "Content-Type: text/html");
    ASSERT_CONTAINS(page.head, "Content-Security-Policy: default-src 'none'; script-src 'self';");
    ASSERT_CONTAINS(page.body, "<script type=\"module\" src=\"main.js\">");
    ASSERT_CONTAINS(ask(served, "GET /plot/plot.js").head, "Content-Type: text/javascript");
    const Response head = ask(served, "HEAD /");
    cr_assert(head.status == 200 && head.size == 0);
}

Test(serve_routes, describes_the_labs)
{
    json_t *catalogue = parse_json(ask(serve(NULL), "GET /api/labs").body);
    cr_assert_eq(json_array_size(member(catalogue, "labs")), lab_count());
    cr_assert_str_eq(json_member_text(catalogue, "labs.0.parameters.0.name"), "f0");
    ASSERT_NEAR(member_number(catalogue, "labs.0.parameters.0.slider.0"), 27.5, 0);
    cr_assert_str_eq(json_member_text(catalogue, "effects.1.parameters.1.name"), "mix");
    ASSERT_NEAR(member_number(catalogue, "effects.1.parameters.1.slider.1"), 1, 0);
    cr_assert_str_eq(json_member_text(catalogue, "check.0.name"), "strict");
    cr_assert_eq(json_array_size(member(catalogue, "palette")), 9);
    cr_assert_str_eq(json_member_text(catalogue, "palette.8"), "#fcfdbf");
}

Test(serve_routes, sends_the_samples_and_the_spectrum_of_the_formula)
{
    const Unpacked packet =
        unpack(ask(serve(NULL),
                   "POST /api/run/harmonics?f0=1kHz&amps=%5B1%5D&peak=0.5&fs=8000&log-freq=true"));
    const Vector samples = array_at(packet, "sound.samples");
    cr_assert_eq(samples.count, 16000);
    for (size_t n = 0; n < samples.count; n++) {
        ASSERT_NEAR(samples.at[n], 0.5 * sin(TWO_PI * (double)n / 8), 3e-8); /* a float's step */
    }
    const Vector level_db = array_at(packet, "figures.1.panels.0.series.0.y");
    const size_t top = highest(level_db);
    ASSERT_NEAR(array_at(packet, "figures.1.panels.0.series.0.x").at[top], 1000, 0.1);
    ASSERT_NEAR(level_db.at[top], 20 * log10(0.5), 0.05);
    cr_assert(json_is_true(member(packet.json, "figures.1.panels.0.x.log")));
    cr_assert_str_eq(json_member_text(packet.json, "cases.0.measurements.0.cells.measured"),
                     "0.5000000");
    cr_assert_str_eq(json_member_text(packet.json, "command"),
                     "synthlab harmonics --f0 1kHz --amps '[1]' --peak 0.5 --fs 8000 --log-freq");
}

Test(serve_routes, sends_a_spectrogram_in_hundredths_of_a_decibel)
{
    const Unpacked packet =
        unpack(upload(serve(NULL), "POST /api/analyze?upload=a.csv&fs=8000&fft=256&fmax=4000",
                      sine_table(1000, 0.25)));
    json_t *image = member(packet.json, "figures.2.panels.0.image");
    const Vector row_hz = array_at(packet, "figures.2.panels.0.image.row_hz");
    const Vector levels = array_at(packet, "figures.2.panels.0.image.levels");
    const size_t columns = (size_t)member_number(image, "columns");
    cr_assert_eq(levels.count, columns * row_hz.count);
    const Vector middle = {levels.at + columns / 2 * row_hz.count, row_hz.count};
    ASSERT_NEAR(row_hz.at[highest(middle)], 1000, 1e-9);
    ASSERT_NEAR(middle.at[highest(middle)] * member_number(image, "step_db"), 20 * log10(0.25),
                0.005);
}

Test(serve_routes, plays_the_longest_envelope)
{
    const Unpacked packet = unpack(ask(
        serve("--time-limit=100"), "POST /api/run/effects?attack=20&decay=20&hold=20&release=20"));
    ASSERT_NEAR(member_number(packet.json, "sound.samples.count"), 80 * 44100 + 1, 0);
}

Test(serve_routes, compares_several_cases_without_their_audio)
{
    const Unpacked packet = unpack(ask(serve(NULL), "POST /api/run/fof"));
    cr_assert_eq(json_array_size(member(packet.json, "cases")), 3);
    cr_assert(json_is_null(member(packet.json, "sound")));
    cr_assert_str_eq(json_member_text(packet.json, "figures.0.name"), "attacks");
}

Test(serve_routes, offers_the_files_that_its_command_writes)
{
    const Served *served = serve(NULL);
    const char *request = "POST /api/run/note?key=C%234&duration=0.2&window=kaiser";
    json_t *json = unpack(ask(served, request)).json;
    cr_assert_eq(run_shell("%s --no-plots -o out", json_member_text(json, "command")).status, 0);
    json_t *names = member(json, "downloads");
    cr_assert_geq(json_array_size(names), 7);
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        const Response file =
            ask(served, string_printf(test_arena(), "%s&download=%s", request, name));
        const Text written = file_text(scratch_path(string_printf(test_arena(), "out/%s", name)));
        cr_assert(file.size == written.count && memcmp(file.body, written.at, file.size) == 0, "%s",
                  name);
    }
}

Test(serve_routes, reads_a_file_parameter_from_the_upload)
{
    Text score = text_new(test_arena());
    text_add(&score, "note,seconds\nA4,0.25\nC5,0.5\n");
    const Unpacked packet =
        unpack(upload(serve(NULL), "POST /api/run/fm?case=D&score=my.csv&upload=my.csv", score));
    ASSERT_NEAR(member_number(packet.json, "sound.samples.count"), 0.75 * 44100, 0);
}

Test(serve_routes, checks_an_upload_against_attached_files)
{
    const Served *served = serve(NULL);
    const char *score = "note,seconds\nB4,0.5\n";
    Text body = text_new(test_arena());
    text_add(&body, score);
    const Response wav = upload(
        served, "POST /api/run/fm?case=D&score=a.csv&attached=20:a.csv&download=D.wav", body);
    text_add_bytes(&body, wav.body, wav.size);
    const char *request = "POST /api/check/fm?upload=a.wav&case=D&score=a.csv&attached=20:a.csv";
    cr_assert_str_eq(
        json_member_text(unpack(upload(served, request, body)).json, "verdict.verdict"), "pass");
    body.at[strlen("note,seconds\n")] = 'C';
    cr_assert_str_eq(
        json_member_text(unpack(upload(served, request, body)).json, "verdict.verdict"), "fail");
    assert_refused(ask(served, request), 400, "attached", "SIZE:NAME");
}

Test(serve_routes, checks_an_upload)
{
    const Served *served = serve(NULL);
    const char *request =
        "POST /api/check/harmonics?f0=500&amps=1&duration=0.5&fs=8000&upload=it%27s%20mine.csv";
    const Unpacked right = unpack(upload(served, request, sine_table(500, 0.95)));
    cr_assert_str_eq(json_member_text(right.json, "verdict.verdict"), "pass");
    cr_assert_str_eq(
        json_member_text(right.json, "command"),
        "synthlab check harmonics 'it'\\''s mine.csv' --f0 500 --amps 1 --duration 0.5 "
        "--fs 8000");
    const Unpacked wrong = unpack(upload(served, request, sine_table(1000, 0.95)));
    cr_assert_str_eq(json_member_text(wrong.json, "verdict.verdict"), "fail");
    ASSERT_NEAR(array_at(wrong, "sound.samples").at[2], 0.95, 1e-6);
    ASSERT_NEAR(array_at(wrong, "reference.samples").at[2], 0.95 * sqrt(0.5), 1e-6);
}

Test(serve_routes, plays_the_stretch_that_it_analyzes)
{
    const Unpacked packet = unpack(
        upload(serve(NULL), "POST /api/analyze?upload=a.csv&fs=8000&from=0.1&to=0.4&tracks=true",
               sine_table(442.5, 0.5)));
    const Vector samples = array_at(packet, "sound.samples");
    cr_assert_eq(samples.count, 2400);
    ASSERT_NEAR(samples.at[0], 0.5, 1e-6); /* 44¼ periods in */
    cr_assert_str_eq(json_member_text(packet.json, "command"),
                     "synthlab analyze a.csv --fs 8000 --from 0.1 --to 0.4 --tracks");
}

Test(serve_routes, plays_a_span_of_a_recording_too_long_to_play_whole)
{
    const Signal x = signal_new(test_arena(), MAX_SERVED_SAMPLES + 8000, 8000);
    x.at[MAX_SERVED_SAMPLES + 2] = 0.5;
    Text wav;
    Error error;
    cr_assert(audio_encode(test_arena(), x, ENCODING_PCM16, &wav, &error));
    const Unpacked packet =
        unpack(upload(serve(NULL), "POST /api/analyze?upload=a.wav&from=1000", wav));
    const Vector samples = array_at(packet, "sound.samples");
    cr_assert(samples.count == 8000 && samples.at[2] == 0.5);
    ASSERT_NEAR(member_number(packet.json, "sound.start_s"), 1000, 0);
}

Test(serve_routes, measures_a_span_of_a_lab_as_analyze_does)
{
    const Served *served = serve(NULL);
    Text score = text_new(test_arena());
    text_add(&score, "note,seconds\nA4,0.25\nE5,0.5\n");
    const char *request = "POST /api/run/fm?case=D&index=0&score=a.csv&upload=a.csv";
    const Unpacked whole = unpack(upload(served, request, score));
    request = string_printf(test_arena(), "%s&span-from=300ms&span-to=0.6", request);
    const Unpacked packet = unpack(upload(served, request, score));
    cr_assert(json_is_null(member(whole.json, "span")));
    cr_assert(json_equal(member(whole.json, "cases"), member(packet.json, "cases")));
    const Vector part = array_at(packet, "span.sound.samples");
    const Vector all = array_at(whole, "sound.samples");
    cr_assert_eq(part.count, 13230);
    for (size_t n = 0; n < part.count; n++) {
        ASSERT_NEAR(part.at[n], all.at[13230 + n], 0);
    }
    ASSERT_NEAR(member_number(packet.json, "span.sound.start_s"), 0.3, 1e-12);

    const Response table = upload(
        served, string_printf(test_arena(), "%s&download=span.measurements.csv", request), score);
    cr_assert_eq(run_shell("printf '%s' > a.csv && %s --encoding float64 --no-plots -o out && mv "
                           "out/D.wav span.wav && "
                           "synthlab analyze span.wav --from 0.3 --to 0.6 --no-plots -o span",
                           score.at, json_member_text(packet.json, "command"))
                     .status,
                 0);
    cr_assert_str_eq(table.body, file_text(scratch_path("span/measurements.csv")).at);
}

Test(serve_routes, draws_a_span_of_each_case_afresh)
{
    const Unpacked packet = unpack(ask(serve(NULL), "POST /api/run/fm?span-from=0.1&span-to=0.2"));
    cr_assert(json_is_null(member(packet.json, "span")));
    json_t *panels = member(packet.json, "figures.0.panels");
    cr_assert_eq(json_array_size(panels), 3);
    for (size_t i = 0; i < json_array_size(panels); i++) {
        json_t *panel = json_array_get(panels, i);
        ASSERT_NEAR(member_number(panel, "x.low"), 0.1, 1e-12);
        ASSERT_NEAR(member_number(panel, "x.high"), 0.2, 1e-12);
        ASSERT_NEAR(member_number(panel, "image.first_s"), 0.1, 0.1 / 300);
        cr_assert_lt(member_number(panel, "image.column_s"), 0.1 / 300);
    }
}

Test(serve_routes, sets_a_span_of_an_answer_beside_the_reference)
{
    const Unpacked packet = unpack(upload(
        serve(NULL),
        "POST /api/check/harmonics?f0=500&amps=1&duration=0.5&fs=8000&upload=a.csv&span-from=0.25",
        sine_table(1000, 0.95)));
    cr_assert_str_eq(json_member_text(packet.json, "verdict.verdict"), "fail");
    cr_assert_eq(array_at(packet, "span.sound.samples").count, 2000);
    ASSERT_NEAR(array_at(packet, "span.reference.samples").at[2], 0.95 * sqrt(0.5), 1e-6);
    const Vector yours_db = array_at(packet, "figures.2.panels.0.series.0.y");
    const Vector right_db = array_at(packet, "figures.2.panels.0.series.1.y");
    ASSERT_NEAR(array_at(packet, "figures.2.panels.0.series.0.x").at[highest(yours_db)], 1000, 0.5);
    ASSERT_NEAR(array_at(packet, "figures.2.panels.0.series.1.x").at[highest(right_db)], 500, 0.5);
}

Test(serve_routes, says_what_is_wrong_with_a_span)
{
    const Served *served = serve(NULL);
    const Unpacked beyond = unpack(ask(served, "POST /api/run/note?duration=0.2&span-from=3"));
    cr_assert(json_is_null(member(beyond.json, "span")));
    ASSERT_CONTAINS(json_member_text(beyond.json, "warnings.0"), "lasts 0.2");
    assert_refused(ask(served, "POST /api/run/note?span-from=0.2&span-to=0.1"), 400, "span-to",
                   "later");
    assert_refused(ask(served, "POST /api/run/note?span-from=soon"), 400, "span-from", "soon");
    assert_refused(ask(served, "POST /api/run/note?fmin=500&fmax=400"), 400, "fmin", "below");
}
