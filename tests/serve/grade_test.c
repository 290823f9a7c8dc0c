/* /api/grade and a lab's zip, each beside the command whose bytes it must give. */
#include "grade/grading.h"
#include "serve/client.h"

TestSuite(serve_grade, .timeout = 120, .init = require_zips);

typedef struct {
    const Served *served;
    Text query, body;
    const char *journal;
} ClassCall;

/* `files` are "ROLE=NAME" with spaces between them. */
static ClassCall class_call(const char *files, const char *flags)
{
    ClassCall call = {serve(NULL), text_new(test_arena()), text_new(test_arena()), ""};
    const Strings words = string_split(test_arena(), files, " =");
    for (size_t i = 0; i < words.count; i += 2) {
        const Text file = file_text(scratch_path(words.at[i + 1]));
        text_printf(&call.query, "%s=%zu:%s&", words.at[i], file.count, words.at[i + 1]);
        text_add_bytes(&call.body, file.at, file.count);
    }
    text_printf(&call.query, "%s%s", flags, *flags == '\0' ? "" : "&");
    return call;
}

static Response post(const ClassCall *call, const char *more)
{
    Text body = text_new(test_arena());
    text_add_bytes(&body, call->body.at, call->body.count);
    text_add(&body, call->journal);
    return upload(call->served,
                  string_printf(test_arena(), "POST /api/grade?%sjournal=%zu:journal%s%s",
                                call->query.at, strlen(call->journal), *more == '\0' ? "" : "&",
                                more),
                  body);
}

static json_t *step(ClassCall *call, const char *more)
{
    const Response response = post(call, more);
    cr_assert_eq(response.status, 200, "%.300s", response.body);
    json_t *json = parse_json(response.body);
    call->journal = json_member_text(json, "journal");
    return json;
}

static void unzip(Response response)
{
    cr_assert_eq(response.status, 200, "%.300s", response.body);
    FILE *file = fopen(scratch_path("got.zip"), "wb");
    cr_assert(file != NULL && fwrite(response.body, 1, response.size, file) == response.size);
    fclose(file);
    run_well("python3 -m zipfile -e got.zip got");
}

/* ann is right, bob half right within a zip of his own, and cy's files cannot be read. */
static void write_class(void)
{
    write_material();
    scratch_file("sheet.csv", "ID;Grade\r\nann;\r\nbob;1,5\r\ncy;\r\ndee;\r\n");
    run_well("put right.csv c/ann/one.csv; put right.csv c/ann/two.csv; put r.ini c/cy/one.wav\n"
             "put r.ini c/cy/more.zip; put right.csv one.csv; put wrong.csv two.csv\n"
             "zip -q c/bob.zip one.csv two.csv; cd c; zip -q ../class.zip ann/* bob.zip cy/*");
}

#define CLASS "submissions=class.zip rubric=r.ini roster=sheet.csv"

Test(serve_grade, steps_give_the_files_of_the_command)
{
    write_class();
    ClassCall call = class_call(CLASS, "out-of=100&zero-missing=true");
    Text progress = text_new(test_arena());
    json_t *json = step(&call, "tasks=1");
    for (; json_is_null(member(json, "class")); json = step(&call, "tasks=1")) {
        text_printf(&progress, "%.1s%g/%g ", json_member_text(json, "doing"),
                    member_number(json, "done"), member_number(json, "total"));
        assert_refused(post(&call, "tasks=0&download=gradebook.csv"), 400, "", "not finished");
    }
    cr_assert_str_eq(progress.at, "o0/2 o1/2 c0/6 c1/6 c2/6 c3/6 c4/6 c5/6 ");
    cr_assert_str_eq(post(&call, "tasks=0&download=gradebook.csv").body,
                     "ID;Grade\r\nann;100\r\nbob;84\r\ncy;0\r\ndee;0\r\n");
    unzip(post(&call, "tasks=0&download=grades.zip"));
    run_well(string_printf(test_arena(), "%s --no-plots; diff -r out/grade got/grades",
                           json_member_text(json, "command")));
}

Test(serve_grade, a_task_that_is_given_up_withholds_its_student_s_grade)
{
    write_class();
    const char *const cases[][3] = {
        {"tasks=1", "bob, one; bob, two", "ID;Grade\r\nann;10\r\nbob;1,5\r\ncy;0\r\ndee;\r\n"},
        {"tasks=4", "ann, two", "ID;Grade\r\nann;\r\nbob;8,4\r\ncy;0\r\ndee;\r\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ClassCall call = class_call(CLASS, "");
        step(&call, cases[i][0]);
        step(&call, "tasks=0&give-up=too+slow");
        const Response last = post(&call, "");
        ASSERT_CONTAINS(last.body, string_printf(test_arena(), "their authors: %s\"", cases[i][1]));
        ASSERT_CONTAINS(last.body, "could not finish it (too slow). This is not counted as wrong");
        cr_assert_str_eq(post(&call, "download=gradebook.csv").body, cases[i][2]);
    }
}

Test(serve_grade, a_journal_fits_only_its_own_class)
{
    write_class();
    ClassCall call = class_call(CLASS, "");
    step(&call, "tasks=4");
    assert_refused(post(&call, "layout=single"), 400, "journal", "other files or flags");
    call.body.at[call.body.count - strlen("dee;\r\n")] = 'l';
    assert_refused(post(&call, ""), 400, "journal", "other files or flags");
}

Test(serve_grade, an_ambiguity_stops_it_until_a_flag_settles_it)
{
    write_class();
    scratch_file("sheet.csv", "ID,Score,Points\nann,,\nbob,,\n");
    const ClassCall call = class_call(CLASS, "");
    ASSERT_CONTAINS(post(&call, "download=gradebook.csv").body, "--grade-column");
    cr_assert_str_eq(post(&call, "grade-column=Points&download=gradebook.csv").body,
                     "ID,Score,Points\nann,,10\nbob,,8.4\n");
}

Test(serve_grade, a_rubric_reads_the_files_that_come_with_it_and_no_others)
{
    scratch_file("tune.csv", "note,seconds\nA4,0.1\nC5,0.2\n");
    scratch_file("r.ini", "lab = fm\n[D]\nscore = ./tune.csv\n");
    scratch_file("two.ini", "lab = fm\n[D]\nscore = a/tune.csv\n[A]\nscore = b/tune.csv\n");
    run_well("synthlab fm --case D --score tune.csv --no-plots -o w; cd w; zip -q ../me.zip D.wav");
    ClassCall call = class_call("submissions=me.zip rubric=r.ini attached=tune.csv", "");
    cr_assert_eq(member_number(step(&call, ""), "class.students.0.score"), 1);
    call = class_call("submissions=me.zip rubric=r.ini", "");
    assert_refused(post(&call, ""), 400, "", "add tune.csv to the rubric's files");
    call = class_call("submissions=me.zip rubric=two.ini attached=tune.csv", "");
    assert_refused(post(&call, ""), 400, "", "cannot tell b/tune.csv from a/tune.csv");
}

Test(serve_grade, no_request_names_a_path_or_runs_code)
{
    write_class();
    const ClassCall call = class_call("submissions=class.zip", "");
    const char *const refused[][3] = {
        {"assignment=r.ini", "assignment", "must be one of"},
        {"rubric=r.ini", "rubric", "SIZE:NAME"},
        {"assignment=three-synths&roster=sheet.csv", "roster", "SIZE:NAME"},
        {"assignment=three-synths&groups=0:./sheet.csv", "groups", "SIZE:NAME"},
        {"assignment=three-synths&roster=9:sheet.csv", "roster", "SIZE:NAME"},
        {"assignment=three-synths&roster=0:sheet.csv", "", "sheet.csv: is empty"},
        {"assignment=three-synths&run=true", "", "run"},
        {"assignment=three-synths&output=out", "", "output"}};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_refused(post(&call, refused[i][0]), 400, refused[i][1], refused[i][2]);
    }
    assert_refused(ask(call.served, "POST /api/grade?assignment=three-synths"), 400, "",
                   "submissions=SIZE:NAME");
    scratch_file("f.ini",
                 "lab = note\n[f]\nfunction = f0 = f(K)\nreturns = pitch\nK = 49\nkey = K\n");
    const ClassCall functions = class_call("submissions=class.zip rubric=f.ini", "");
    assert_refused(post(&functions, ""), 400, "", "runs no student's code");
}

Test(serve_grade, a_lab_s_zip_is_the_folder_of_the_command)
{
    run_well("mkdir tmp");
    setenv("TMPDIR", scratch_path("tmp"), true);
    const Served *served = serve(NULL);
    unzip(ask(served, "POST /api/run/fof?download=fof.zip"));
    unzip(ask(served, "POST /api/run/subtractive?case=A&window=kaiser&download=subtractive.zip"));
    ask(served, "POST /api/run/none"); /* by which the call before it has ended */
    run_well("synthlab fof --no-plots; synthlab subtractive --case A --window kaiser --no-plots\n"
             "diff -r out got; test -f got/fof/attacks.gp; rmdir tmp");
}
