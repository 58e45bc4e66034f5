#include "evolve/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "table/chart.hpp"

namespace menagerie::evolve {
namespace {

using table::escapeMarkup;

constexpr std::string_view kPageStart = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 64em; margin: 2em auto; padding: 0 1em; }
h1, p, li { overflow-wrap: anywhere; }
pre { background: #f4f5f7; padding: 1em; border-radius: 6px; overflow-x: auto; }
table { border-collapse: collapse; }
th, td { text-align: left; padding: .25em 1.5em .25em 0; border-bottom: 1px solid #dde1e6; vertical-align: top; }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24em, 100%), 1fr)); gap: 1em; }
.charts svg { width: 100%; height: auto; }
.examples { overflow-x: auto; }
</style>
)";

std::string tableRow(std::string_view name, std::string_view value) {
    return fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", escapeMarkup(name), escapeMarkup(value));
}

std::string verdictRow(std::string_view name, const Verdict& verdict) {
    return tableRow(name,
                    fmt::format("{} of {} cases wrong in {}", verdict.score.errors, verdict.score.cases, verdict.file));
}

/// A line that stays level between milestones.
std::string curve(const Session& session, std::string title, std::string label, std::size_t Milestone::*measure) {
    constexpr double kMillion = 1e6;
    table::Series series;
    const auto addPoint = [&series](std::uint64_t executions, double value) {
        series.x.push_back(static_cast<double>(executions) / kMillion);
        series.y.push_back(value);
    };
    for (const Milestone& milestone : session.history()) {
        if (!series.y.empty()) addPoint(milestone.executions, series.y.back());
        addPoint(milestone.executions, static_cast<double>(milestone.*measure));
    }
    addPoint(session.progress().executions, series.y.back());
    return table::drawSvg({std::move(title), "Executions, millions", std::move(label), false, false, false, {series}},
                          [] {});
}

std::string mistakeList(const Verdict& verdict) {
    if (verdict.score.errors == 0) return {};
    std::string html = fmt::format("<h2>First mistakes in {}</h2>\n<ul>\n", escapeMarkup(verdict.file));
    for (const Mistake& mistake : verdict.score.firstMistakes)
        html += fmt::format("<li>Row {}: {}</li>\n", mistake.number + 1, escapeMarkup(mistake.description));
    return html + "</ul>\n";
}

std::string firstExamples(const Examples& examples) {
    constexpr std::size_t kRows = 8;
    constexpr std::size_t kLongestCell = 80;
    std::vector<const Column*> columns;
    for (const Column& column : examples.inputs) columns.push_back(&column);
    for (const Column& column : examples.outputs) columns.push_back(&column);
    std::string html = "<div class=\"examples\"><table>\n<tr>";
    for (const Column* column : columns) html += fmt::format("<th>{}</th>", escapeMarkup(column->name));
    for (std::size_t row = 0; row < std::min(kRows, countCases(examples)); ++row) {
        html += "</tr>\n<tr>";
        for (const Column* column : columns) {
            const std::string cell = show(column->cells[row]);
            html += fmt::format("<td>{}{}</td>", escapeMarkup(cell.substr(0, kLongestCell)),
                                cell.size() > kLongestCell ? "&hellip;" : "");
        }
    }
    return html + "</tr>\n</table></div>\n";
}

std::string listing(std::string_view text) {
    std::string html = "<pre>";
    for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1))
        html += escapeMarkup(text.substr(0, end)) + '\n';
    return html + "</pre>\n";
}

}  // namespace

std::string writeReport(const Session& session, const EvolvedProgram& program, const Verdict& training,
                        const std::optional<Verdict>& test) {
    const Progress progress = session.progress();
    std::string html(kPageStart);
    html += fmt::format("<title>A program for {0}</title>\n<h1>A program for {0}</h1>\n<table>\n",
                        escapeMarkup(training.file));
    html += verdictRow("Training", training);
    if (test) html += verdictRow("Test", *test);
    html += tableRow("Size", fmt::format("{} BEAST instructions", program.instructions));
    html += tableRow("Search", fmt::format("{} executions in {:.1f} seconds, with the seed {}", progress.executions,
                                           progress.seconds, session.seed()));
    html += "</table>\n<h2>The program</h2>\n" + listing(program.pseudoCode);
    if (!session.history().empty()) {
        html += "<h2>The search</h2>\n<div class=\"charts\">\n" +
                curve(session, "Errors of the best program", "Training cases wrong", &Milestone::errors) +
                curve(session, "Size of the best program", "Nodes", &Milestone::nodes) + "</div>\n";
    }
    html += mistakeList(training) + (test ? mistakeList(*test) : "");
    html += "<h2>The first examples</h2>\n" + firstExamples(session.problem().examples);
    return html + "<h2>Assembly</h2>\n" + listing(program.assembly) + "</html>\n";
}

}  // namespace menagerie::evolve
