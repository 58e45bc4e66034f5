#include "arguments.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>

#include "machines.hpp"
#include "support/suggest.hpp"
#include "values.hpp"

// The only file that includes CLI11, which is slow to compile. Only the chosen command's options are ever built.

namespace menagerie::cli {
namespace {

/// An option whose text `parse` turns into the value of `target`. `expected` finishes the sentence "It must be ...".
template <typename Target, typename Parse>
CLI::Option* addValue(CLI::App& app, const std::string& name, Target& target, Parse parse, std::string expected) {
    const auto store = [&target, parse, name, expected = std::move(expected)](const std::string& text) {
        const auto value = parse(text);
        if (!value) throw Failure{ExitStatus::Usage, fmt::format("{} must be {}, not '{}'", name, expected, text)};
        target = *value;
    };
    return app.add_option_function<std::string>(name, store)->take_last()->type_name("value");
}

void addBeastOptions(CLI::App& app, Invocation& invocation) {
    beast::Options& beast = invocation.beast;
    const auto addLimit = [&app](const std::string& name, std::optional<std::size_t>& limit, const std::string& what) {
        addValue(app, name, limit, parseCount, "a whole number")->option_text("N")->description("BEAST: " + what);
    };
    addLimit("--memory", beast.memory, "the number of variables");
    addLimit("--strings", beast.strings, "the number of strings");
    addLimit("--string-length", beast.stringLength, "the greatest length of a string");
    app.add_option("--input", beast.inputs, "BEAST: make variable I an input, and set it to V")
        ->option_text("I=V")
        ->allow_extra_args(false);
    app.add_option("--output", beast.outputs, "BEAST: make variable I an output")
        ->option_text("I")
        ->allow_extra_args(false);
}

void addEngineOption(CLI::App& app, Invocation& invocation) {
    addValue(app, "--engine", invocation.run.engine, parseEngine, "auto, interp or jit")
        ->option_text("ENGINE")
        ->description("auto compiles hot code, interp none, jit all that it can");
}

void addRunOptions(CLI::App& app, Invocation& invocation) {
    RunOptions& run = invocation.run;
    addEngineOption(app, invocation);
    addValue(app, "--max-steps", run.maxSteps, parseCount, "a whole number")
        ->option_text("N")
        ->description("Stop after N steps");
    addValue(app, "--timeout", invocation.timeout, parseSeconds, "a number of seconds above 0")
        ->option_text("SECONDS")
        ->description("Stop after this long");
    addValue(app, "--max-memory", run.maxMemory, parseSize, "a size such as 64M")
        ->option_text("SIZE")
        ->description("Let the program and its data take at most SIZE, as in 64M");
    addValue(app, "--max-depth", run.maxDepth, parseDepth, fmt::format("a whole number from 1 to {}", kLargestMaxDepth))
        ->option_text("N")
        ->description("Yazoo: let calls nest N deep, in place of 10000");
    app.add_flag("--sandbox", run.sandbox, "Allow no files and no C routines");
    app.add_option("--plugin", run.plugins, "Yazoo: add this library's routines to call(); repeatable")
        ->option_text("LIB.so")
        ->allow_extra_args(false);
    addValue(app, "--seed", run.seed, parseCount, "a whole number")
        ->option_text("N")
        ->description("Make random numbers repeatable");
    app.add_option_function<std::string>(
           "--start", [&invocation](const std::string& file) { invocation.startFile = file; },
           "Yazoo: run FILE in place of the prompt")
        ->option_text("FILE");
    app.add_flag("--trace", run.trace, "Show each sentence or instruction as it runs");
    app.add_flag("--stats", invocation.statistics, "Show time, memory and what was compiled");
    addBeastOptions(app, invocation);
    app.add_flag("--json", invocation.beast.json, "BEAST: describe the run as JSON, in place of its output");
}

void addCompileOptions(CLI::App& app, Invocation& invocation) {
    app.add_option("-o,--output", invocation.output, "The file to write; - is standard output")
        ->option_text("OUT")
        ->required();
    app.add_flag("--strip", invocation.compile.strip, "Yazoo: leave out names and lines, and so the library");
    addValue(app, "--word-size", invocation.compile.wordSize, parseWordSize, "4 or 8")
        ->option_text("BYTES")
        ->description("Yazoo: 8, or the old width of 4");
}

void addExportOptions(CLI::App& app, Invocation& invocation) {
    app.add_option("--to", invocation.language, "c or yazoo; by default, what OUT's ending says")
        ->option_text("LANGUAGE");
    app.add_option("-o", invocation.output, "The file to write, in place of standard output")->option_text("OUT");
    addBeastOptions(app, invocation);
}

void addTargetOption(CLI::App& app, Invocation& invocation, const std::string& description) {
    app.add_option("--target", invocation.evolve.targets, description)->option_text("COLUMN")->allow_extra_args(false);
}

void addEvolveOptions(CLI::App& app, Invocation& invocation) {
    EvolveOptions& evolve = invocation.evolve;
    const auto addFile = [&app](const std::string& name, std::optional<std::string>& file, const std::string& what) {
        const auto parseName = [](const std::string& text) {
            return text.empty() ? std::nullopt : std::optional(text);
        };
        addValue(app, name, file, parseName, "the name of a file")->option_text("FILE")->description(what);
    };
    const auto parsePositive = [](std::string_view text) {
        const std::optional<std::uint64_t> count = parseCount(text);
        return count == 0 ? std::nullopt : count;
    };
    app.add_option("-o,--output", invocation.output, "The program to write; - is standard output")
        ->option_text("BEST.basm")
        ->required();
    addFile("--test", evolve.test, "Examples to try the result on, which the search never sees");
    addTargetOption(app, invocation, "An output; repeatable. By default, output* or the last");
    addValue(app, "--seed", evolve.seed, parseCount, "a whole number")
        ->option_text("N")
        ->description("Another gives another search; by default 1");
    addValue(app, "--threads", evolve.threads, parsePositive, "a whole number above 0")
        ->option_text("N")
        ->description("By default, one for each core");
    addValue(app, "--time", evolve.seconds, parseSeconds, "a number of seconds above 0")
        ->option_text("SECONDS")
        ->description("Stop after this long");
    addValue(app, "--max-executions", evolve.maxExecutions, parseCount, "a whole number")
        ->option_text("N")
        ->description("Run at most N cases; without --time, 100000000");
    addValue(app, "--max-size", evolve.maxSize, parsePositive, "a whole number above 0")
        ->option_text("N")
        ->description("Accept at most N instructions");
    addFile("--start-from", evolve.startFrom, "A Yazoo script or BEAST assembly to improve on");
    addFile("--checkpoint", evolve.checkpoint, "Save the search here every few seconds");
    addFile("--resume", evolve.resume, "Go on from this checkpoint");
    addFile("--report", evolve.report, "Write an HTML page about the run");
    app.add_flag("--json", evolve.json, "Give the result as JSON");
}

void addScoreOptions(CLI::App& app, Invocation& invocation) {
    addTargetOption(app, invocation, "The column that the program prints, if that is unclear");
    addValue(app, "--max-steps", invocation.run.maxSteps, parseCount, "a whole number")
        ->option_text("N")
        ->description("Count a case as wrong after N steps; by default 10000000");
    addEngineOption(app, invocation);
    app.add_flag("--json", invocation.evolve.json, "Give the result as JSON");
}

void addNoOptions(CLI::App& /*app*/, Invocation& /*invocation*/) {}

struct CommandInfo {
    std::string_view name;
    Command command;
    std::string_view operands;
    std::string_view summary;
    void (*addOptions)(CLI::App&, Invocation&);
};

constexpr auto kCommands = std::to_array<CommandInfo>({
    {"run", Command::Run, "FILE [-- ARG...]", "Run a program (the word 'run' may be left out)", addRunOptions},
    {"compile", Command::Compile, "FILE -o OUT", "Turn source into bytecode", addCompileOptions},
    {"disasm", Command::Disassemble, "FILE", "List the bytecode of a program", addNoOptions},
    {"check", Command::Check, "FILE...", "Report errors and likely mistakes without running", addBeastOptions},
    {"export", Command::Export, "FILE --to LANG", "Write a BEAST program as C or Yazoo", addExportOptions},
    {"evolve", Command::Evolve, "CSV -o OUT", "Find a BEAST program from a table of examples", addEvolveOptions},
    {"score", Command::Score, "FILE CSV", "Count the examples that a BEAST program gets wrong", addScoreOptions},
});

void addProgramOptions(CLI::App& app, Invocation& invocation) {
    app.add_option_function<std::string>(
           "-e", [&invocation](const std::string& text) { invocation.inlineScript = text; },
           "A program to use in place of FILE")
        ->option_text("TEXT");
    const auto parseKind = [](std::string_view text) -> std::optional<const FileKind*> {
        const FileKind* kind = findKind(text.substr(text.starts_with('.') ? 1 : 0));
        return kind ? std::optional(kind) : std::nullopt;
    };
    addValue(app, "--as", invocation.kind, parseKind, "one of " + listKinds())
        ->option_text("KIND")
        ->description("Read FILE as this kind, whatever its ending: " + listKinds());
    addValue(app, "--max-input", invocation.maxInput, parseSize, "a size such as 1M")
        ->option_text("SIZE")
        ->description("Refuse a program of more than SIZE, in place of 256M");
}

std::string usageLine(const CommandInfo& info) {
    return fmt::format("  menagerie {:22} {}\n", fmt::format("{} {}", info.name, info.operands), info.summary);
}

/// With `overview`, all commands are listed above the options of this one.
std::string help(const CLI::App& app, const CommandInfo& info, bool overview) {
    std::string text = "Usage:\n";
    if (overview) text += usageLine({"", Command::Prompt, "", "Open the Yazoo prompt", addNoOptions});
    for (const CommandInfo& row : kCommands) {
        if (overview || &row == &info) text += usageLine(row);
    }
    if (info.command != Command::Evolve)
        text += "\nFILE's ending says what kind of program it is; - is standard input.\n";
    CLI::Formatter formatter;
    formatter.column_width(24);
    text += formatter.make_group(fmt::format("Options of {}", info.name), false,
                                 app.get_options([](const CLI::Option* option) { return option->nonpositional(); }));
    return overview ? text + "\n'menagerie COMMAND --help' lists the options of the other commands.\n" : text;
}

[[noreturn]] void failOnUnknownOption(const CLI::App& app, const std::string& word, const std::string& helpHint) {
    Suggester suggester(word.substr(0, word.find('=')));
    for (const CLI::Option* option : app.get_options()) suggester.consider(option->get_name());
    throw Failure{ExitStatus::Usage, fmt::format("unknown option '{}'", word),
                  suggester.best() ? suggester.hint() : helpHint};
}

/// Moves the words after `--` out of `words`.
std::vector<std::string> takeTrailingWords(std::vector<std::string>& words) {
    const auto dashes = std::ranges::find(words, "--");
    std::vector<std::string> trailing(dashes == words.end() ? dashes : dashes + 1, words.end());
    words.erase(dashes, words.end());
    return trailing;
}

void checkProgramCount(const Invocation& invocation, const CommandInfo& info, const std::string& helpHint) {
    const std::size_t count = invocation.files.size() + (invocation.inlineScript ? 1 : 0);
    if (info.command == Command::Score || info.command == Command::Evolve) {
        const bool scores = info.command == Command::Score;
        if (count == (scores ? 2 : 1)) return;
        throw Failure{ExitStatus::Usage,
                      scores ? "score takes a program and a table of examples" : "evolve takes one table of examples",
                      helpHint};
    }
    if (count == 0) throw Failure{ExitStatus::Usage, fmt::format("{} needs a file", info.name), helpHint};
    if (count == 1 || (info.command == Command::Check && !invocation.inlineScript)) return;
    std::string hint = suggestCommand(invocation.files.front());
    if (hint.empty()) hint = info.command == Command::Run ? "a script's own arguments go after --" : helpHint;
    throw Failure{ExitStatus::Usage, fmt::format("{} takes one program, but got {}", info.name, count), hint};
}

Invocation showing(std::string text) {
    Invocation invocation;
    invocation.command = Command::ShowText;
    invocation.text = std::move(text);
    return invocation;
}

}  // namespace

Invocation parseArguments(std::vector<std::string> words) {
    const bool bare = words.empty();
    const auto* named = bare ? kCommands.end() : std::ranges::find(kCommands, words.front(), &CommandInfo::name);
    const bool isNamed = named != kCommands.end();
    const CommandInfo& info = isNamed ? *named : kCommands.front();
    if (isNamed) words.erase(words.begin());
    const std::vector<std::string> trailing = takeTrailingWords(words);
    const std::string helpHint =
        fmt::format("see 'menagerie {}{}--help'", isNamed ? info.name : "", isNamed ? " " : "");

    Invocation invocation;
    invocation.command = info.command;
    CLI::App app;
    app.set_help_flag("-h,--help", "Show this help");
    app.set_version_flag("--version", "menagerie " MENAGERIE_VERSION, "Show the version");
    app.add_option("FILE", invocation.files)->group("");
    if (info.command != Command::Evolve) addProgramOptions(app, invocation);
    info.addOptions(app, invocation);
    try {
        std::ranges::reverse(words);  // CLI11 takes them from the back.
        app.parse(words);
    } catch (const CLI::CallForHelp&) {
        return showing(help(app, info, !isNamed));
    } catch (const CLI::CallForVersion&) {
        return showing(app.version() + '\n');
    } catch (const CLI::ExtrasError&) {
        const std::string command = isNamed || invocation.files.empty() ? "" : suggestCommand(invocation.files.front());
        failOnUnknownOption(app, app.remaining().front(), command.empty() ? helpHint : command);
    } catch (const CLI::ParseError& error) {
        throw Failure{ExitStatus::Usage, error.what(), helpHint};
    }

    auto& takesTrailing = info.command == Command::Run ? invocation.run.arguments : invocation.files;
    takesTrailing.insert(takesTrailing.end(), trailing.begin(), trailing.end());
    if (info.command == Command::Run && invocation.files.empty() && !invocation.inlineScript) {
        const bool onTerminal = ::isatty(STDIN_FILENO) == 1;
        if (invocation.startFile || (onTerminal && !isNamed && invocation.kind == nullptr)) {
            invocation.command = Command::Prompt;
            return invocation;
        }
        if (!onTerminal) invocation.files.emplace_back("-");
    }
    if (invocation.startFile) throw Failure{ExitStatus::Usage, "--start takes the place of a program", helpHint};
    checkProgramCount(invocation, info, helpHint);
    return invocation;
}

std::string suggestCommand(std::string_view word) {
    Suggester suggester(word);
    for (const CommandInfo& info : kCommands) suggester.consider(info.name);
    return suggester.hint();
}

}  // namespace menagerie::cli
