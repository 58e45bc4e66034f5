#pragma once

// Builds and runs exported programs. A test that includes this links menagerie_exporter and menagerie_yazoo_toolchain.

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <ostream>
#include <set>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/toolchain_run.hpp"
#include "exporter/export.hpp"
#include "yazoo/toolchain/toolchain.hpp"

namespace menagerie::testing {

/// What a user sees of a run, apart from the wording of a message.
struct Behaviour {
    int status = 0;
    std::string output;

    bool operator==(const Behaviour&) const = default;
    friend std::ostream& operator<<(std::ostream& stream, const Behaviour& it) {
        return stream << "status " << it.status << ", output:\n" << it.output;
    }
};

/// Each is `name=5` or `name=1,2,3`.
using Inputs = std::vector<std::string>;

/// A program, and the inputs of each of its runs.
struct ExportTrial {
    beast::Image image;
    std::vector<Inputs> runs{{}};
};

inline std::string exported(const beast::Image& image, exporter::Language language) {
    return std::get<std::string>(exporter::exportSource(image, language, "test"));
}

/// One behaviour for each run.
inline std::vector<Behaviour> runAsYazoo(const ExportTrial& trial) {
    const std::string source = exported(trial.image, exporter::Language::Yazoo);
    std::vector<Behaviour> behaviours;
    for (const Inputs& inputs : trial.runs) {
        RunOptions options;
        options.arguments = inputs;
        const Outcome outcome = runFile(*yazoo::makeToolchain(), sourceFile(source), options);
        // The script's own errors and warnings must not pass for faults of the program.
        behaviours.push_back({static_cast<int>(outcome.status), outcome.output + outcome.messages});
    }
    return behaviours;
}

/// Many exports in one C program, since starting the compiler takes longer than compiling one.
class CBatch {
public:
    /// `compiler` is a command, with any flags beyond those that every export must pass.
    explicit CBatch(std::string compiler = "cc -O0") : compiler_(std::move(compiler)) {
        std::string pattern = std::filesystem::temp_directory_path() / "menagerie-export-XXXXXX";
        if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a folder");
        folder_ = pattern;
    }
    CBatch(const CBatch&) = delete;
    CBatch& operator=(const CBatch&) = delete;
    ~CBatch() { std::filesystem::remove_all(folder_); }

    /// For each trial, one behaviour for each run. Throws the compiler's messages if it has any.
    std::vector<std::vector<Behaviour>> run(std::span<const ExportTrial> trials) {
        std::string source(kDriver);
        std::string calls;
        for (std::size_t number = 0; number < trials.size(); ++number) {
            source += withOwnNames(exported(trials[number].image, exporter::Language::C), number);
            for (const Inputs& inputs : trials[number].runs) {
                calls += fmt::format("launch(main_{}, {}, (char *[]){{\"test\", \"{}\"}});\n", number,
                                     inputs.size() + 1, fmt::join(inputs, "\", \""));
            }
        }
        if (writeFile(folder_ / "batch.c", source + "int main(void) {\n" + calls + "}\n")) {
            throw std::runtime_error("cannot write the batch");
        }
        const std::string command =
            fmt::format("cd '{}' && {} -std=c99 -Wall -Wextra -Werror batch.c -o batch 2>log && ./batch >output 2>log",
                        folder_.string(), compiler_);
        if (std::system(command.c_str()) != 0) throw std::runtime_error(contentsOf(folder_ / "log"));

        const std::string output = contentsOf(folder_ / "output");
        std::vector<std::vector<Behaviour>> behaviours;
        std::size_t start = 0;
        for (const ExportTrial& trial : trials) {
            for (Behaviour& behaviour : behaviours.emplace_back(trial.runs.size())) {
                const std::size_t mark = output.find(kMark, start);
                behaviour = {std::stoi(output.substr(mark + kMark.size(), 3)), output.substr(start, mark - start)};
                start = mark + kMark.size() + 3;
            }
        }
        return behaviours;
    }

private:
    static constexpr std::string_view kMark = "<end of a run>";
    /// Each run has a process of its own. One that is killed gets the status 999.
    static constexpr std::string_view kDriver = R"(#define _POSIX_C_SOURCE 200809L
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
static void launch(int (*program)(int, char **), int count, char **arguments) {
    int status;
    if (fork() == 0) {
        alarm(60);
        exit(program(count, arguments));
    }
    wait(&status);
    printf("<end of a run>%03d", WIFEXITED(status) ? WEXITSTATUS(status) : 999);
    fflush(stdout);
}
)";

    /// Has macros add `number` to each name that the source defines outside its functions.
    static std::string withOwnNames(const std::string& source, std::size_t number) {
        std::set<std::string> names;
        std::istringstream lines(source);
        for (std::string line; std::getline(lines, line);) {
            if (line.empty() || line[0] < 'a' || line[0] > 'z') continue;
            line.erase(line.find_last_not_of(' ', line.find_first_of("([{;") - 1) + 1);
            names.insert(line.substr(line.rfind(' ') + 1));
        }
        std::string before;
        std::string after;
        for (const std::string& name : names) {
            before += fmt::format("#define {0} {0}_{1}\n", name, number);
            after += fmt::format("#undef {}\n", name);
        }
        return before + source + after;
    }

    std::string compiler_;
    std::filesystem::path folder_;
};

}  // namespace menagerie::testing
