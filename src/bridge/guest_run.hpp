#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "yazoo/library/library_call.hpp"

namespace menagerie::bridge {

// beast_functions.cpp
yazoo::Value assembleBeast(yazoo::LibraryCall& call);
yazoo::Value disassembleBeast(yazoo::LibraryCall& call);
yazoo::Value runBeast(yazoo::LibraryCall& call);

/// `value`, which is part of an argument, as BEAST holds it.
[[nodiscard]] std::int32_t beastWord(const yazoo::Value& value, std::size_t argument);

// evolve_function.cpp
yazoo::Value evolveProgram(yazoo::LibraryCall& call);

// myst_functions.cpp
yazoo::Value assembleMyst(yazoo::LibraryCall& call);
yazoo::Value disassembleMyst(yazoo::LibraryCall& call);
yazoo::Value runMyst(yazoo::LibraryCall& call);

/// Fails with the first thing that another machine has against a program.
[[noreturn]] void failOnProgram(const Diagnostic& diagnostic);

/// The default of an option that is a count.
[[nodiscard]] inline yazoo::Value noCount() { return yazoo::Value::ofInteger(-1); }
[[nodiscard]] std::optional<std::uint64_t> countOption(const yazoo::Options& options, std::string_view name);

/// One run of another machine's program, within the script's own limits on steps, memory and time.
class GuestRun {
public:
    GuestRun(yazoo::LibraryCall& call, const yazoo::Options& options);
    GuestRun(const GuestRun&) = delete;
    GuestRun& operator=(const GuestRun&) = delete;
    ~GuestRun();

    [[nodiscard]] std::uint64_t maxSteps() const;
    [[nodiscard]] std::size_t maxMemory() const;
    /// Keeps text that the program prints. Returns false if there is no room for it.
    [[nodiscard]] bool print(std::string_view text);

    /// The composite to return, with the members that all machines have. It throws if a limit of the script's own has
    /// ended the run.
    [[nodiscard]] yazoo::Variable& finish(std::string_view status, std::string_view message, std::uint64_t steps);

private:
    yazoo::LibraryCall& call_;
    std::uint64_t ownLimit_;
    bool wantedHousekeeping_;
    std::string printed_;
};

}  // namespace menagerie::bridge
