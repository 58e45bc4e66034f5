#include "table/layout.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <vector>

#include <utility>
#include "table/numbers.hpp"
#include "table/records.hpp"

// Each separator is tried on the first records. The right one cuts the most of them into the same number of fields.

namespace menagerie::table {
namespace {

using Sample = std::span<const Record>;

std::vector<Record> sampleOf(std::string_view text, char separator, Allowance allowance) {
    constexpr std::size_t kMostRecords = 200;
    std::vector<Record> records;
    RecordReader reader(text, separator, allowance);
    for (Record record; records.size() < kMostRecords && reader.next(record);)
        records.push_back(std::exchange(record, {}));
    return records;
}

/// The commonest number of fields; of equally common ones, that which comes last.
std::size_t usualWidth(Sample records) {
    std::map<std::size_t, std::size_t> counts;
    std::size_t usual = 1;
    for (const Record& record : records) {
        const std::size_t count = ++counts[record.fields.size()];
        if (count >= counts[usual]) usual = record.fields.size();
    }
    return usual;
}

bool hasNumber(const Record& record) { return std::ranges::any_of(record.fields, isNumber); }

bool hasOnlyWords(const Record& record) { return record.filled() > 0 && !hasNumber(record); }

/// Whether the first of `records` stands above the table. When in doubt it does not: a header that is too short then
/// gives an error, where leaving it out would silently turn a row into the header.
bool isTitle(Sample records, std::size_t width) {
    const Record& first = records[0];
    const auto next = std::ranges::find_if(records.subspan(1), [&](const Record& record) {
        return record.fields.size() >= std::min<std::size_t>(width, 2) && (width == 1 || record.filled() > 1);
    });
    if (next == records.end()) return false;
    if (first.isComment && (first.fields.size() != width || next->isComment || hasOnlyWords(*next))) return true;
    if (width > 1 && first.filled() == 1 && !first.fields[0].empty() && !isNumber(first.fields[0])) return true;

    const auto header = std::ranges::find_if(next, records.end(), [&](const Record& record) {
        return record.fields.size() == width && 2 * record.filled() > width;
    });
    if (header == records.end() || !hasOnlyWords(*header)) return false;
    const bool headsNumbers = header + 1 != records.end() && hasNumber(header[1]);
    const bool standsApart = header->followsBlank && header + 1 != records.end() && !header[1].followsBlank;
    if (first.fields.size() != width || first.filled() + 1 < header->filled()) return headsNumbers || standsApart;
    return headsNumbers && standsApart;
}

std::size_t countTitles(Sample records, std::size_t width) {
    std::size_t titles = 0;
    while (titles < records.size() && isTitle(records.subspan(titles), width)) ++titles;
    return titles;
}

/// Spaces, and commas too, are common inside cells, so it takes more than equal counts to believe in them.
bool isOneColumn(Sample records, char separator, std::size_t titles) {
    const Sample rows = records.subspan(titles);
    if (separator == ' ') {
        const bool hasNumbers = rows.size() > 1 && std::ranges::all_of(rows.subspan(1), hasNumber);
        const auto isAsWide = [&](const Record& row) { return row.fields.size() == rows[0].fields.size(); };
        return titles > 0 ? !hasNumbers || hasNumber(rows[0]) : !hasNumbers && !std::ranges::all_of(rows, isAsWide);
    }
    const auto isOneNumber = [](const Record& row) {
        return row.fields.size() == 2 && !row.hasQuotes && plainNumber(row.fields[0] + ',' + row.fields[1], ',');
    };
    return separator == ',' && titles > 0 && records[titles - 1].fields.size() == 1 &&
           std::ranges::all_of(rows, isOneNumber);
}

struct Candidate {
    Layout layout;
    std::ptrdiff_t score = 0;
    bool isDoubtful = true;  ///< It leaves stray quotes, or a header that is not as wide as the rows.
    bool hasStrayQuote = false;
};

Candidate judge(std::string_view text, char separator, const Allowance& allowance) {
    const std::vector<Record> records = sampleOf(text, separator, allowance);
    const std::size_t width = usualWidth(records);
    if (width == 1) return {};
    const std::size_t titles = countTitles(records, width);
    if (isOneColumn(records, separator, titles)) return {};
    Candidate candidate{{separator, titles}, 0, records[titles].fields.size() != width};
    for (const Record& record : Sample(records).subspan(titles)) {
        // A stray quote tells against a separator, but may just as well be a sign for inches.
        candidate.score += (record.fields.size() == width ? 2 : 0) - (record.hasStrayQuote ? 1 : 0);
    }
    candidate.hasStrayQuote = std::ranges::any_of(records, &Record::hasStrayQuote);
    candidate.isDoubtful =
        candidate.isDoubtful || std::ranges::any_of(Sample(records).subspan(titles), &Record::hasStrayQuote);
    return candidate;
}

/// The separator with which every quote encloses a field, and all records are equally wide. Under any other, the lines
/// inside a quoted cell can pass for rows, and outnumber the real ones.
std::optional<char> separatorByQuotes(std::string_view text, const Allowance& allowance) {
    for (const char separator : kSeparators) {
        const std::vector<Record> records = sampleOf(text, separator, allowance);
        const auto isSound = [&](const Record& record) {
            return !record.hasStrayQuote && !record.isUnclosed && record.fields.size() == records[0].fields.size();
        };
        const auto spansLines = [](const Record& record) {
            return std::ranges::any_of(record.fields, [](const std::string& field) {
                return field.find_first_of("\r\n") != std::string::npos;
            });
        };
        if (std::ranges::any_of(records, spansLines) && std::ranges::all_of(records, isSound)) return separator;
    }
    return std::nullopt;
}

/// For a single column, unless the first record has a separator that the rows lack, which is then their fault.
char fallbackSeparator(std::string_view text, const Allowance& allowance) {
    for (const char separator : kSeparators) {
        Record first;
        Allowance forFirst = allowance;
        if (separator != ' ' && RecordReader(text, separator, forFirst).next(first) && first.fields.size() > 1 &&
            !first.isComment)
            return separator;
    }
    return '\t';
}

}  // namespace

Layout findLayout(std::string_view text, std::optional<char> separator, const Allowance& allowance) {
    if (!separator) {
        Candidate best;
        for (const char sign : kSeparators) {
            const Candidate candidate = sign == ' ' && !best.isDoubtful ? Candidate{} : judge(text, sign, allowance);
            if (candidate.score > best.score) best = candidate;
        }
        if (best.hasStrayQuote || best.score <= 0) separator = separatorByQuotes(text, allowance);
        if (!separator && best.score > 0) return best.layout;
        if (!separator) separator = fallbackSeparator(text, allowance);
    }
    const std::vector<Record> records = sampleOf(text, *separator, allowance);
    return {*separator, countTitles(records, usualWidth(records))};
}

}  // namespace menagerie::table
