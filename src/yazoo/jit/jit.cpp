#include "yazoo/jit/jit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <ctime>
#include <utility>

#include "support/thread_stack.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/interp/traps.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

constexpr std::int32_t kCallsUntilHot = 400;
constexpr std::int32_t kLoopsUntilHot = 1000;
/// An entry point whose code has been given up this often is left to the interpreter.
constexpr std::uint8_t kMostCompilations = 24;
constexpr std::uint8_t kCompilationsOnTrust = 2;
/// Once compiling has had its share of the time, code must run for this many passes more, which cost the interpreter
/// several times what compiling them would.
constexpr std::int32_t kPassesToEarnIt = 60'000;
constexpr std::size_t kMostRecords = 10'000;

/// Generated calls nest on the C stack. They may take a part of it; deeper ones are interpreted, which takes none.
const void* findStackLimit() {
    constexpr std::size_t kMostBytes = std::size_t{2} << 20;
    const auto* const here = static_cast<const std::byte*>(__builtin_frame_address(0));
    return here - std::min(kMostBytes, stackBelow(here) / 4);
}

/// The cap on generated code, which a memory limit lowers.
std::size_t codeCapacity(const Heap& heap) {
    constexpr std::size_t kLeastBytes = std::size_t{1} << 20;
    return std::clamp(heap.limit() / 32, kLeastBytes, native::CodeSpace::kDefaultCapacity);
}

double secondsOf(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

std::string placeOf(const Instruction& instruction) {
    const Block& block = *instruction.block;
    const Location place = block.braces->script.loaded.locate(block.originOf(instruction).node->word);
    return place.line == 0 ? fmt::format("{}, {}", place.file, place.within)
                           : fmt::format("{}:{}", place.file, place.line);
}

std::string_view explain(Reason reason) {
    switch (reason) {
        case Reason::Unseen: return "it reached code that had not run before";
        case Reason::Varies: return "it met several shapes, functions or kinds of number";
        case Reason::Unusual: return "it kept needing the general routine";
        case Reason::Disturbed: return "a function that it had inlined changed its arguments";
        case Reason::SelfVaries: return "it ran in several objects";
        case Reason::InstanceVaries: return "it ran in several array elements";
        case Reason::ShapeVaries: return "it ran in objects whose members are in different orders";
        default: return "it ran with several search paths";
    }
}

/// Generated code leaves out what the interpreter can work out from the frame below.
void completeHeaders(Frame& root, const Frame& top) {
    for (Frame* frame = &root; frame != &top;) {
        Frame* const child = frame->next(frame->block());
        const bool isCall = frame->ip->op == Op::Call;
        child->calls = frame->calls + (isCall ? 1 : 0);
        child->constructions = frame->constructions + (isCall ? 0 : 1);
        if (!isCall) child->arguments = frame->arguments;
        frame = child;
    }
}

}  // namespace

Jit::Jit(Machine& ownMachine, Engine engine, Statistics& statistics)
    : machine(ownMachine),
      statistics_(statistics),
      eager_(engine == Engine::Jit),
      showsListings_(std::getenv("MENAGERIE_LISTINGS") != nullptr),
      codeSpace_(codeCapacity(ownMachine.space.heap)) {
    if (engine == Engine::Interp) return;
    machine.accelerator = this;
    startSeconds_ = secondsOf(CLOCK_PROCESS_CPUTIME_ID);
    // Even at its most eager, the compiler needs to have seen one pass.
    machine.environment.callsUntilHot = eager_ ? 2 : kCallsUntilHot;
    machine.environment.loopsUntilHot = eager_ ? 1 : kLoopsUntilHot;
}

Jit::~Jit() { machine.accelerator = nullptr; }

void Jit::adoptThread() {
    if (thread_ == std::this_thread::get_id()) return;
    thread_ = std::this_thread::get_id();
    stackLimit_ = findStackLimit();
}

bool Jit::hasHadItsShare() {
    constexpr double kFreeSeconds = 0.010;
    constexpr double kShare = 0.05;
    if (compilingSeconds_ < kFreeSeconds) return false;
    // Asking for processor time is a system call, and it passes no faster than the clock's.
    const double now = secondsOf(CLOCK_MONOTONIC);
    if (now < shareIsDueAt_) return true;
    const double owed =
        (compilingSeconds_ - kFreeSeconds) / kShare - (secondsOf(CLOCK_PROCESS_CPUTIME_ID) - startSeconds_);
    shareIsDueAt_ = now + owed;
    return owed > 0;
}

void Jit::compile(EntryPoint& entry) {
    Frame& frame = *machine.top;
    adoptThread();
    if (running_ == 0) retired_.clear();
    if (entry.compilations > kMostCompilations) return;
    if (frame.count != 1 || !hasStack()) {
        entry.countdown = kLoopsUntilHot;
        return;
    }

    if (!eager_ && hasHadItsShare() && !std::exchange(entry.hasWaited, true)) {
        entry.countdown = kPassesToEarnIt;
        return;
    }
    entry.hasWaited = false;

    const double start = secondsOf(CLOCK_THREAD_CPUTIME_ID);
    auto region = std::make_unique<Region>(frame.block(), entry);
    region->countsWork = entry.compilations >= kCompilationsOnTrust;
    CompilationRecord record;
    record.what = fmt::format("{} at {}", region->isLoop() ? "loop" : "function", placeOf(*frame.ip));
    if (entry.compilations++ == kMostCompilations) {
        record.reason = "its code had to be given up too often";
    } else if (entry.last - entry.first > Translator::kLongestRegion) {
        record.reason = "it is too long";
        entry.compilations = kMostCompilations + 1;
    } else {
        native::Compilation compilation =
            codeSpace_.compile(translate(*this, *region, frame), {.listings = showsListings_});
        if (showsListings_)
            machine.environment.host.trace(
                fmt::format("{}\n{}\n{}", record.what, compilation.optimizedIr, compilation.assembly));
        region->code = std::move(compilation.code);
        record.reason = std::move(compilation.reason);
        if (!codeSpace_.available()) entry.compilations = kMostCompilations + 1;
    }
    record.compiled = static_cast<bool>(region->code);
    record.codeBytes = region->code.size();
    record.seconds = secondsOf(CLOCK_THREAD_CPUTIME_ID) - start;
    compilingSeconds_ += region->seconds = record.seconds;
    peakCodeBytes_ = std::max(peakCodeBytes_, codeSpace_.bytesInUse());
    region->record = statistics_.compilations.size();
    if (region->record < kMostRecords) statistics_.compilations.push_back(std::move(record));
    if (region->code) install(std::move(region));
}

void Jit::install(std::unique_ptr<Region> region) {
    // Discarding it must not fail.
    retired_.reserve(std::bit_ceil(retired_.size() + regions_.size() + 1));
    for (const Watch& watch : region->watches) watchers_.try_emplace(watch.variable);
    Region& installed = *regions_.emplace(region.get(), std::move(region)).first->second;
    for (const auto& [variable, id] : installed.watches) {
        watchers_[variable].regions.emplace_back(id, &installed);
        variable->flags |= Cell::kWatched;
    }
    installed.entry.code = installed.code.entry();
    installed.entry.countdown = 0;
}

void Jit::discard(Region& region, std::string_view reason) {
    if (region.discarded) return;
    region.discarded = true;
    region.entry.code = nullptr;
    // Waiting twice as long each time bounds the share of time that goes into compiling.
    const unsigned doublings = std::min<unsigned>(region.entry.compilations, 20);
    region.entry.countdown = eager_ ? 1 << (doublings / 2) : 8 << doublings;
    for (const Watch& watch : region.watches) {
        std::erase_if(watchers_[watch.variable].regions,
                      [&](const auto& watcher) { return watcher.second == &region; });
    }
    for (Frame* frame = machine.top; running_ > 0 && frame != nullptr; frame = frame->parent)
        frame->disturbed |= Frame::kOther;
    retired_.push_back(std::move(regions_.extract(&region).mapped()));
    try {
        if (region.record < statistics_.compilations.size()) statistics_.compilations[region.record].reason = reason;
    } catch (const std::bad_alloc&) {  // Other stale code must still be discarded.
    }
}

void Jit::noteCallee(const Instruction& call) {
    const Value function = readOperand(*machine.top, call.a);
    std::vector<const Type*>& types = calleesOf(call);
    if (function.kind == Kind::Composite && std::ranges::find(types, function.variable->type()) == types.end())
        types.push_back(function.variable->type());
}

std::uint64_t& Jit::generalUsesAt(const Instruction& instruction) {
    std::string place = instruction.block->braces->script.isInternal ? "library functions" : placeOf(instruction);
    if (showsListings_) place += fmt::format(" (operation {})", static_cast<int>(instruction.op));
    return generalUses_[place];
}

void Jit::noteFallback(Region& region) {
    constexpr std::uint64_t kSample = 20'000;
    constexpr std::uint64_t kInstructionsThatPayForOne = 16;
    if (++region.fallbacks < kSample) return;
    if (region.work < kSample * kInstructionsThatPayForOne && !eager_ && !region.discarded) {
        region.entry.compilations = kMostCompilations + 1;
        discard(region, "the interpreter is quicker at it");
    }
    region.work = region.fallbacks = 0;
}

void Jit::recordCounters() {
    constexpr std::size_t kMostPlaces = 8;
    constexpr std::uint64_t kLeastUses = 10'000;
    statistics_.counters.emplace_back("exits from generated code", exitCount_);
    statistics_.counters.emplace_back("peak bytes of generated code", peakCodeBytes_);
    std::vector<std::pair<std::string, std::uint64_t>> places(generalUses_.begin(), generalUses_.end());
    std::ranges::stable_sort(places, std::greater{}, [](const auto& place) { return place.second; });
    for (const auto& [place, uses] : std::span(places).first(std::min(places.size(), kMostPlaces))) {
        if (uses >= kLeastUses) statistics_.counters.emplace_back("general routine, for " + place, uses);
    }
}

void Jit::count(ExitRecord& exit) {
    ++exitCount_;
    Region& region = *exit.region;
    if (exit.reason == Reason::Routine || region.discarded) return;
    if (exit.reason == Reason::Varies && exit.blamed->op == Op::Call) noteCallee(*exit.blamed);
    const unsigned patience = eager_ ? 1 : exit.reason == Reason::Unseen ? 16 : 64;
    if (++exit.taken < patience << std::min(region.entry.compilations / 2, 10)) return;

    Instruction& blamed = *exit.blamed;
    if (exit.reason >= Reason::SelfVaries) {
        blamed.block->selfCaution |= cautionBit(exit.reason);
    } else if (exit.reason == Reason::Unseen) {
        blamed.executed = true;
    } else if (exit.reason == Reason::Disturbed) {
        blamed.caution |= kNotInlined;
    } else {
        blamed.caution |= exit.reason == Reason::Varies        ? kPolymorphic
                          : (blamed.caution & kFallsBack) == 0 ? kFallsBack
                                                               : kGeneral;
    }
    discard(region, fmt::format("{}, at {}", explain(exit.reason), placeOf(blamed)));
}

void Jit::land(Frame& root, std::int64_t status, bool rootHasNames) {
    auto* exit =
        status == kFailed ? nullptr : reinterpret_cast<ExitRecord*>(status);  // NOLINT(performance-no-int-to-ptr)
    if (exit != nullptr) {
        Frame* left = &root;
        if (exit->reason == Reason::Unwinding) std::tie(left, exit) = std::exchange(unwinding, {});
        machine.top = reinterpret_cast<Frame*>(&left->reg(exit->topFrame));
        completeHeaders(root, *machine.top);
    }
    for (Frame* frame = machine.top; frame != (rootHasNames ? &root : root.parent); frame = frame->parent) {
        frame->prepare(frame->block(), machine.space.epoch);
    }
    machine.forEachTemporary([](Frame& frame, Operand operand) { frame.reg(operand).settle(); }, &root);
    if (exit != nullptr) count(*exit);
}

bool Jit::run(EntryPoint& entry, const Frame& base) {
    Frame& frame = *machine.top;
    adoptThread();
    if (frame.count != 1 || !hasStack()) return false;
    ++running_;
    const std::int64_t status = entry.code(&frame, &machine);
    --running_;
    frame.lastChild = nullptr;
    if (status == kReturned) return true;
    // A failure that passes these frames by is not worth their setting up, at each level of a deep recursion.
    const bool isTrappedHere = error && !machine.traps.empty() && machine.traps.back().frame >= &frame;
    if (status != kFailed || isTrappedHere || (error && error->code == ErrorCode::ReturnFlag))
        land(frame, status, true);
    if (status != kFailed) return false;
    const std::optional<ScriptError> raised = std::exchange(error, std::nullopt);
    if (!raised) std::rethrow_exception(std::exchange(failure, nullptr));

    if (!recover(machine, *raised, base)) throw ScriptError(*raised);
    return false;
}

void Jit::watchedChanged(Variable& variable, std::optional<Word> id) {
    Watchers& watchers = watchers_[&variable];
    const std::size_t before = watchers.regions.size();
    const auto isStale = [&](const auto& watcher) { return !id || id == watcher.first; };
    for (auto& all = watchers.regions; std::ranges::any_of(all, isStale);)
        discard(*std::ranges::find_if(all, isStale)->second, "a variable that it relied on changed");
    // An array that has been resized once will be again, and costs little to look at each time.
    constexpr unsigned kMostChanges = 6;
    const bool isArray = variable.kind != Kind::Composite || variable.shape->layout != ArrayLayout::None;
    if (watchers.regions.size() < before && (++watchers.changes == kMostChanges || isArray))
        variable.flags |= Cell::kRestless;
    if (watchers.regions.empty()) variable.flags &= ~Cell::kWatched;
}

void Jit::forgetUnmarked() {
    // They point at nothing, so it is not too late to keep them.
    for (const Text* letter : letters) {
        if (letter != nullptr) Heap::mark(letter);
    }
    std::vector<Region*> dead;
    for (const auto& [region, owner] : regions_) {
        if (!std::ranges::all_of(region->cells, Heap::isMarked) ||
            !std::ranges::all_of(region->descriptors, &Descriptor::marked)) {
            dead.push_back(region);
        }
    }
    for (Region* region : dead) {
        // Scripts that come and go repay little of their compiling.
        if (!region->block.braces->script.marked) compilingSeconds_ += 2 * region->seconds;
        // The object that it was made for was not the only one after all.
        region->block.selfCaution |= cautionBit(Reason::SelfVaries);
        discard(*region, "a variable that it relied on was freed");
    }
    std::erase_if(callees_, [](const auto& entry) { return !entry.first->block->braces->script.marked; });
    for (auto& [call, types] : callees_) std::erase_if(types, [](const Type* type) { return !type->marked; });
    std::erase_if(watchers_, [](const auto& entry) { return !Heap::isMarked(entry.first); });
}

}  // namespace menagerie::yazoo::jit
