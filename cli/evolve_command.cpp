#include "evolve_command.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <set>

#include "commands.hpp"
#include "evolve/report.hpp"
#include "example_file.hpp"
#include "islands/join.hpp"
#include "program_file.hpp"
#include "progress_line.hpp"
#include "signals.hpp"
#include "starting_program.hpp"
#include "support/files.hpp"

namespace menagerie::cli {
namespace {

namespace fs = std::filesystem;

void requireWritable(const std::string& path) {
    std::error_code ignored;
    const fs::path folder = fs::absolute(path, ignored).parent_path();
    const bool isFolder = fs::is_directory(path, ignored);
    if (!isFolder && ::access(fs::exists(path, ignored) ? path.c_str() : folder.c_str(), W_OK) == 0) return;
    const std::error_code error(isFolder ? EISDIR : errno, std::generic_category());
    throw Failure{ExitStatus::RunTimeError, fmt::format("cannot write '{}': {}", path, error.message())};
}

/// A search can take hours, so whatever would keep its results from being written is found first.
void checkResultNames(const Invocation& invocation) {
    const EvolveOptions& given = invocation.evolve;
    const FileKind* const kind = findKindOfPath(invocation.output);
    if (kind && kind != findKind("basm"))
        throw Failure{ExitStatus::Usage, fmt::format("evolve writes assembly, not a .{} file", kind->ending),
                      "give the output the ending .basm"};
    if (invocation.output == "-" && given.json)
        throw Failure{ExitStatus::Usage, "--json and -o - both need standard output"};

    std::vector<std::string> taken{invocation.files.front()};
    if (given.test) taken.push_back(*given.test);
    for (const auto& result : {given.checkpoint, given.report, std::optional(invocation.output)}) {
        if (!result || (*result == "-" && result == invocation.output)) continue;
        const auto clashes = [&result](const std::string& other) { return isSameFile(*result, other); };
        const bool overwritesResumed = result != given.checkpoint && given.resume && clashes(*given.resume);
        const bool overwritesStart = result != invocation.output && given.startFrom && clashes(*given.startFrom);
        if (std::ranges::any_of(taken, clashes) || overwritesResumed || overwritesStart)
            throw Failure{ExitStatus::Usage, fmt::format("'{}' is named twice, and would be overwritten", *result)};
        requireWritable(taken.emplace_back(*result));
    }
}

/// For what the user is not to hear, such as the other islands.
class MuteHost final : public Host {
public:
    bool write(std::string_view /*bytes*/) override { return true; }
    std::optional<std::string> readLine() override { return std::nullopt; }
    void report(const Diagnostic& /*diagnostic*/) override {}
    void trace(std::string_view /*line*/) override {}
};

evolve::Checkpoint readCheckpoint(const EvolveOptions& given) {
    evolve::Checkpoint checkpoint =
        blamingFile(*given.resume, [&given] { return evolve::loadCheckpoint(readInput(*given.resume)); });
    const auto refuse = [](std::string_view option) {
        throw Failure{ExitStatus::Usage, fmt::format("the checkpoint was made with another {}", option),
                      "leave the option out"};
    };
    if (given.seed && *given.seed != checkpoint.seed) refuse("--seed");
    if (given.maxSize && given.maxSize != checkpoint.maxSize) refuse("--max-size");
    if (given.startFrom && !checkpoint.start) refuse("--start-from");
    return checkpoint;
}

/// One run of the command, on one island.
class Evolution {
public:
    Evolution(const Invocation& invocation, Host& host, StopSignal& stop, evolve::Islands& islands)
        : given_(invocation.evolve),
          output_(invocation.output),
          host_(host),
          training_(invocation.files.front()),
          examples_(training_.forTraining(given_.targets, host)),
          line_(countCases(examples_)) {
        if (islands.own() == 0) checkResultNames(invocation);
        if (given_.test) {
            // Read now so that a fault in it is found early, and not shown to the search.
            testFile_.emplace(*given_.test);
            const evolve::EvolvedProgram idle(
                blamingFile(training_.name(), [this] { return evolve::Problem(examples_); }), {});
            testExamples_ = testFile_->forOutputs(idle.image, examples_.outputs);
        }

        evolve::Options options{given_.seed.value_or(1), given_.threads, given_.maxExecutions, given_.seconds,
                                given_.maxSize};
        options.onProgress = [this, &stop, isFirstIsland = islands.own() == 0](const evolve::Progress& progress) {
            if (isFirstIsland) line_.show(progress);
            return !stop.mustStop();
        };
        evolve::Extras extras;
        if (given_.checkpoint)
            extras.saveCheckpoint = [this](std::string_view bytes) { keep(*given_.checkpoint, bytes); };
        if (given_.resume) {
            extras.resumed = readCheckpoint(given_);
            if (given_.startFrom && !isStartOf(*extras.resumed)) {
                host.report({Severity::Warning,
                             std::nullopt,
                             "the search goes on from the start in the checkpoint, and not from this file",
                             {*given_.startFrom, 0, 0, "", ""},
                             "to start from it, leave --resume out",
                             {}});
            }
        } else if (given_.startFrom) {
            extras.start =
                blamingFile(training_.name(), [&] { return readStartingProgram(*given_.startFrom, examples_, host); });
        }
        blamingFile(given_.resume.value_or(given_.startFrom.value_or(training_.name())),
                    [&] { session_.emplace(examples_, std::move(options), std::move(extras), islands); });
    }

    [[nodiscard]] evolve::EvolvedProgram search() {
        evolve::EvolvedProgram program = session_->run();
        line_.wipe();
        return program;
    }

    /// Returns false if a file could not be written.
    bool deliver(const evolve::EvolvedProgram& program) {
        if (output_ == "-" || !keep(output_, program.assembly)) host_.write(program.assembly);
        const evolve::Verdict training{training_.name(), score(program.image, examples_)};
        std::optional<evolve::Verdict> test;
        if (testFile_) test = {testFile_->name(), score(program.image, testExamples_)};
        if (given_.report) keep(*given_.report, writeReport(*session_, program, training, test));

        const evolve::Progress progress = session_->progress();
        if (given_.json) {
            host_.write(
                fmt::format("{{\"train_errors\": {}, \"test_errors\": {}, \"executions\": {}, \"seconds\": {:.3f}, "
                            "\"instructions\": {}}}\n",
                            training.score.errors, test ? std::to_string(test->score.errors) : "null",
                            progress.executions, progress.seconds, program.instructions));
        } else if (output_ != "-") {
            constexpr std::size_t kMistakesShown = 3;
            host_.write(program.pseudoCode + "\n" + training_.describe(training.score, kMistakesShown) +
                        (test ? testFile_->describe(test->score, kMistakesShown) : "") +
                        fmt::format("{}: {} instructions, found in {} executions and {:.1f} s\n", printable(output_),
                                    program.instructions, progress.executions, progress.seconds));
        }
        return unwritten_.empty();
    }

private:
    /// Whether `--start-from` names the program that the checkpoint began with.
    [[nodiscard]] bool isStartOf(const evolve::Checkpoint& checkpoint) const try {
        MuteHost mute;
        return readStartingProgram(*given_.startFrom, examples_, mute) == checkpoint.start;
    } catch (const Failure&) {
        return false;
    } catch (const evolve::Error&) {
        return false;
    }

    /// A file that cannot be written must not end the search, or keep the other files from being written.
    bool keep(const std::string& path, std::string_view bytes) {
        const std::error_code error = writeFile(path, bytes);
        if (!error) {
            unwritten_.erase(path);
        } else if (unwritten_.insert(path).second) {
            line_.wipe();
            report({ExitStatus::RunTimeError, fmt::format("cannot write '{}': {}", path, error.message())}, host_);
        }
        return !error;
    }

    const EvolveOptions& given_;
    const std::string& output_;
    Host& host_;
    ExampleFile training_;
    evolve::Examples examples_;
    std::optional<ExampleFile> testFile_;
    evolve::Examples testExamples_;
    ProgressLine line_;
    std::optional<evolve::Session> session_;
    std::set<std::string> unwritten_;
};

}  // namespace

ExitStatus evolveProgram(const Invocation& invocation, Host& host, StopSignal& stop) {
    const std::unique_ptr<evolve::Islands> islands = joinIslands();
    MuteHost mute;
    std::optional<Evolution> evolution;
    std::optional<Failure> failure;
    try {
        evolution.emplace(invocation, islands->own() == 0 ? host : mute, stop, *islands);
    } catch (const Failure& caught) {
        failure = caught;
    }
    // If one island cannot begin, none does, and the first of them says why.
    const std::vector<std::string> statuses =
        islands->exchange(failure ? std::string(1, static_cast<char>(failure->status)) : "");
    const auto failed = std::ranges::find_if_not(statuses, &std::string::empty);
    if (failed != statuses.end()) {
        if (&*failed == &statuses[islands->own()]) report(*failure, host);
        return static_cast<ExitStatus>(failed->front());
    }

    const InterruptScope interrupts(stop, Patience::UntilRepeated);
    const evolve::EvolvedProgram program = evolution->search();
    if (islands->own() != 0) return ExitStatus::Success;
    if (!evolution->deliver(program)) return ExitStatus::RunTimeError;
    host.flush();
    return stop.mustStop() ? ExitStatus::Interrupted : ExitStatus::Success;
}

}  // namespace menagerie::cli
