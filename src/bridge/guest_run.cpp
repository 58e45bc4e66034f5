#include "bridge/guest_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/halt.hpp"
#include "yazoo/library/building.hpp"

namespace menagerie::bridge {

void failOnProgram(const Diagnostic& diagnostic) {
    const std::size_t line = diagnostic.location.line;
    yazoo::fail(yazoo::ErrorCode::ErrorInArgument,
                printable(fmt::format("{}{}{}{}", line == 0 ? "" : fmt::format("line {} of the program: ", line),
                                      diagnostic.message, diagnostic.hint.empty() ? "" : "; ", diagnostic.hint)));
}

std::optional<std::uint64_t> countOption(const yazoo::Options& options, std::string_view name) {
    const double count = options.number(name);
    return count < 0 ? std::nullopt : std::optional(static_cast<std::uint64_t>(count));
}

GuestRun::GuestRun(yazoo::LibraryCall& call, const yazoo::Options& options)
    : call_(call),
      ownLimit_(countOption(options, "max_steps").value_or(UINT64_MAX)),
      wantedHousekeeping_(call.space.signal.raised(StopSignal::kHousekeeping)) {
    // The other machine watches the same signal, and would never get to answer this reason.
    call.space.signal.clear(StopSignal::kHousekeeping);
}

GuestRun::~GuestRun() {
    if (wantedHousekeeping_) call_.space.signal.raise(StopSignal::kHousekeeping);
}

std::uint64_t GuestRun::maxSteps() const {
    return call_.machine.countsSteps ? std::min<std::uint64_t>(ownLimit_, call_.machine.stepsLeft) : ownLimit_;
}

std::size_t GuestRun::maxMemory() const { return std::min(call_.space.heap.workingRoom() / 2, kDefaultMaxMemory); }

bool GuestRun::print(std::string_view text) {
    if (printed_.size() + text.size() > maxMemory()) return false;
    printed_ += text;
    return true;
}

yazoo::Variable& GuestRun::finish(std::string_view status, std::string_view message, std::uint64_t steps) {
    yazoo::ObjectSpace& space = call_.space;
    space.checkStop();
    if (status == "step_limit" && steps < ownLimit_) throw yazoo::Stopped{yazoo::Stopped::Why::Steps};
    if (call_.machine.countsSteps) call_.machine.stepsLeft -= static_cast<std::int64_t>(steps);

    yazoo::Variable& result = *yazoo::makeBlank(space);
    addNamed(call_.library, result, "status", space.box(call_.ofString(status)));
    addNamed(call_.library, result, "message", space.box(call_.ofString(message)));
    addNamed(call_.library, result, "steps", space.box(yazoo::Value::ofInteger(static_cast<std::int64_t>(steps))));
    addNamed(call_.library, result, "printed", space.box(call_.ofString(printed_)));
    return result;
}

}  // namespace menagerie::bridge
