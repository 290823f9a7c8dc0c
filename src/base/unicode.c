#include "base/unicode.h"

#include <stdint.h>
#include <stdlib.h>
#include <utf8proc.h>

/* Unicode's canonical compositions: for each accent, pairs of a plain letter and its accented form.
 * The table is our own, and not utf8proc's, because unicode_folded() must never change. */
static const struct {
    uint32_t accent;
    const uint_least32_t *pairs;
} COMPOSITIONS[] = {
    {0x0300, U"AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"},
    {0x0301, U"AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎ"
             U"ΩΏϊΐαάεέηήιίϋΰοόυύωώϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾ"
             U"êếÔỐôốƠỚơớƯỨưứ"},
    {0x0302, U"AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"},
    {0x0303, U"AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"},
    {0x0304, U"AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"},
    {0x0306, U"AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"},
    {0x0307, U"CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆ"
             U"wẇXẊxẋYẎyẏſẛ"},
    {0x0308, U"AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴ"
             U"чӵЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄwẅXẌxẍtẗ"},
    {0x0309, U"AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"},
    {0x030A, U"AÅaåUŮuůwẘyẙ"},
    {0x030B, U"OŐoőUŰuűУӲуӳ"},
    {0x030C, U"CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"},
    {0x030F, U"AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"},
    {0x0311, U"AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"},
    {0x031B, U"OƠoơUƯuư"},
    {0x0323, U"BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưự"
             U"YỴyỵ"},
    {0x0324, U"UṲuṳ"},
    {0x0325, U"AḀaḁ"},
    {0x0326, U"SȘsșTȚtț"},
    {0x0327, U"CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"},
    {0x0328, U"AĄaąEĘeęIĮiįUŲuųOǪoǫ"},
    {0x032D, U"DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"},
    {0x032E, U"HḪhḫ"},
    {0x0330, U"EḚeḛIḬiḭUṴuṵ"},
    {0x0331, U"BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"},
    {0x3099, U"かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶ"
             U"へべほぼうゔゝゞカガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデ"
             U"トドハバヒビフブヘベホボウヴワヷヰヸヱヹヲヺヽヾ"},
    {0x309A, U"はぱひぴふぷへぺほぽハパヒピフプヘペホポ"},
};

/* Hangul syllables are numbered by leading consonant, vowel and trailing consonant. */
static uint32_t composed_hangul(uint32_t first, uint32_t second)
{
    enum { SYLLABLE = 0xAC00, LEAD = 0x1100, VOWEL = 0x1161, TRAIL = 0x11A7 };
    enum { LEADS = 19, VOWELS = 21, TRAILS = 28 };
    if (first - LEAD < LEADS && second - VOWEL < VOWELS) {
        return SYLLABLE + ((first - LEAD) * VOWELS + second - VOWEL) * TRAILS;
    }
    const bool open =
        first - SYLLABLE < LEADS * VOWELS * TRAILS && (first - SYLLABLE) % TRAILS == 0;
    return open && second > TRAIL && second < TRAIL + TRAILS ? first + second - TRAIL : 0;
}

/* 0 when the two do not join. */
static uint32_t composed(uint32_t first, uint32_t second)
{
    for (size_t i = 0; i < COUNT_OF(COMPOSITIONS) && COMPOSITIONS[i].accent <= second; i++) {
        const uint_least32_t *pair = COMPOSITIONS[i].pairs;
        for (; COMPOSITIONS[i].accent == second && *pair != 0; pair += 2) {
            if (pair[0] == first) {
                return pair[1];
            }
        }
    }
    return composed_hangul(first, second);
}

static uint32_t lower_case(uint32_t c)
{
    static const struct {
        uint32_t first, last, lower_first;
    } CAPITALS[] = {
        {U'A', U'Z', U'a'}, {U'À', U'Ö', U'à'}, {U'Ø', U'Þ', U'ø'}, {U'Ά', U'Ά', U'ά'},
        {U'Έ', U'Ί', U'έ'}, {U'Ό', U'Ό', U'ό'}, {U'Ύ', U'Ώ', U'ύ'}, {U'Α', U'Ϋ', U'α'},
        {U'ς', U'ς', U'σ'}, {U'Ѐ', U'Џ', U'ѐ'}, {U'А', U'Я', U'а'},
    };
    for (size_t i = 0; i < COUNT_OF(CAPITALS); i++) {
        if (c >= CAPITALS[i].first && c <= CAPITALS[i].last) {
            return c - CAPITALS[i].first + CAPITALS[i].lower_first;
        }
    }
    return c;
}

static char *respelled(Arena *arena, const char *name, bool lower)
{
    enum { CONTROL_PICTURES = 0x2400 };
    const bool utf8 = string_equal(string_valid_utf8(arena, name), name);
    Text text = text_new(arena);
    uint32_t held = 0;
    do {
        const uint32_t c = utf8 ? string_take_character(&name) : (unsigned char)*name++;
        const uint32_t joined = composed(held, c);
        if (joined == 0 && held != 0) {
            text_add_character(&text, held < ' ' ? CONTROL_PICTURES + held
                                      : lower    ? lower_case(held)
                                                 : held);
        }
        held = joined != 0 ? joined : c;
    } while (held != 0);
    return text.at;
}

char *unicode_composed(Arena *arena, const char *name)
{
    return respelled(arena, name, false);
}

char *unicode_folded(Arena *arena, const char *name)
{
    return respelled(arena, string_trimmed(arena, name), true);
}

/* Two languages change more than a letter's case: Turkish has ı for I and i for İ, and Greek drops
 * the accents of a word in capitals. */
static utf8proc_int32_t letter_in_any_case(utf8proc_int32_t c, void *unused)
{
    (void)unused;
    utf8proc_int32_t parts[4] = {c};
    if (c >= (utf8proc_int32_t)U'Ά' && c <= (utf8proc_int32_t)U'ώ') {
        utf8proc_decompose_char(c, parts, COUNT_OF(parts), UTF8PROC_DECOMPOSE, NULL);
    }
    return c == U'İ' || c == U'ı' ? 'i' : parts[0];
}

char *unicode_key(Arena *arena, const char *name)
{
    const char *valid = unicode_composed(arena, string_trimmed(arena, name));
    utf8proc_uint8_t *key = NULL;
    if (utf8proc_map_custom((const utf8proc_uint8_t *)valid, 0, &key,
                            UTF8PROC_NULLTERM | UTF8PROC_COMPAT | UTF8PROC_COMPOSE |
                                UTF8PROC_CASEFOLD | UTF8PROC_IGNORE,
                            letter_in_any_case, NULL) < 0) {
        arena_exhausted(arena);
    }
    arena_defer(arena, free, key);
    return string_trimmed(arena, (const char *)key);
}

Strings unicode_words(Arena *arena, const char *name)
{
    Text spaced = text_new(arena);
    for (const char *rest = unicode_key(arena, name); *rest != '\0';) {
        const uint32_t c = string_take_character(&rest);
        const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)c);
        /* Letters, marks and numbers come first among the categories. */
        if (c != '\'' && c != U'’') {
            text_add_character(&spaced, category <= UTF8PROC_CATEGORY_NO ? c : ' ');
        }
    }
    return string_split(arena, spaced.at, " ");
}
