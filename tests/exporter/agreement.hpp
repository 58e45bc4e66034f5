#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "beast/loaded_file.hpp"
#include "common/export_run.hpp"
#include "common/random_outline.hpp"

namespace menagerie::testing {

inline beast::Image imageOf(const std::string& source) {
    RecordingHost host;
    const auto loaded = beast::LoadedFile::open(sourceFile(source), host);
    if (!loaded) throw std::runtime_error(messagesOf(host) + source);
    return loaded->image();
}

/// Nothing if it runs for too long.
inline std::optional<Behaviour> runOnMachine(const std::string& source, const Inputs& inputs,
                                             std::uint64_t mostSteps = 20'000) {
    beast::Options options;
    options.inputs = inputs;
    const Outcome outcome = runFile(beast::Toolchain(options), sourceFile(source), on(Engine::Interp, mostSteps));
    if (mentions(outcome.messages, "step limit")) return std::nullopt;
    return Behaviour{static_cast<int>(outcome.status), outcome.output};
}

inline Inputs inputsOf(const outline::Outline& outline, const OutlineState& state) {
    Inputs inputs;
    for (std::size_t slot = 0; slot < outline.variables.size(); ++slot) {
        const outline::Variable& it = outline.variables[slot];
        if (it.role == outline::Role::Input) inputs.push_back(fmt::format("{}={}", it.name, state.variables[slot]));
    }
    for (std::size_t slot = 0; slot < outline.lists.size(); ++slot) {
        const outline::List& it = outline.lists[slot];
        if (it.role != outline::Role::Input) continue;
        inputs.push_back(fmt::format("{}={}", it.name, fmt::join(state.lists[slot], ",")));
    }
    return inputs;
}

/// Gathers programs, and then holds both exports of each against the ordinary machine.
class Agreement {
public:
    /// Leaves out the runs that do not end.
    void add(const std::string& source, const std::vector<Inputs>& runs = {{}}) {
        ExportTrial trial{imageOf(source), {}};
        std::vector<Behaviour> behaviours;
        for (const Inputs& inputs : runs) {
            const auto behaviour = runOnMachine(source, inputs);
            if (!behaviour) continue;
            trial.runs.push_back(inputs);
            behaviours.push_back(*behaviour);
            ++(behaviour->status == static_cast<int>(ExitStatus::RunTimeError) ? faulted : finished);
        }
        sources_.push_back(source);
        trials_.push_back(std::move(trial));
        expected_.push_back(std::move(behaviours));
    }

    /// MENAGERIE_EXPORT_CC, if it is set, takes the place of `compiler`.
    void check(const std::string& compiler = "cc -O0") const {
        const char* const chosen = std::getenv("MENAGERIE_EXPORT_CC");
        const auto inC = CBatch(chosen != nullptr ? chosen : compiler).run(trials_);
        for (std::size_t number = 0; number < trials_.size(); ++number) {
            const ExportTrial& trial = trials_[number];
            const auto story = [&](exporter::Language language) {
                return fmt::format("{}\n{}", sources_[number], exported(trial.image, language));
            };
            ASSERT_EQ(inC[number], expected_[number]) << story(exporter::Language::C);
            ASSERT_EQ(runAsYazoo(trial), expected_[number]) << story(exporter::Language::Yazoo);
        }
    }

    std::size_t finished = 0;
    std::size_t faulted = 0;

private:
    std::vector<std::string> sources_;
    std::vector<ExportTrial> trials_;
    std::vector<std::vector<Behaviour>> expected_;
};

}  // namespace menagerie::testing
