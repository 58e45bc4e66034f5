#include "yazoo/jit/translator.hpp"

#include <algorithm>

#include "yazoo/jit/helpers.hpp"

namespace menagerie::yazoo::jit {
namespace {

bool reachesPastFrame(const Instruction& instruction) {
    const bool prints =
        instruction.op == Op::Builtin && instruction.immediate == static_cast<Word>(BuiltinId::PrintString);
    return instruction.op == Op::Call || instruction.op == Op::SkipOptions || instruction.op == Op::Construct || prints;
}

bool isInstance(const Known& known) {
    return known.is == Known::Is::Void || (known.is == Known::Is::Element && known.flags == 0);
}

bool isHeldNumber(const Known& known) {
    return known.is == Known::Is::Held && (known.kind == Kind::Slong || known.kind == Kind::Double);
}

}  // namespace

native::Builder translate(Jit& jit, Region& region, Frame& frame) {
    for (Translator::Plan plan{.defersFrames = !region.isLoop()};;) {
        if (std::optional<native::Builder> written = Translator(jit, region, frame, plan).translate())
            return std::move(*written);
        region.exits.clear();
        region.generalSites.clear();
    }
}

Translator::Translator(Jit& jit, Region& region, Frame& frame, Plan& plan)
    : jit_(jit),
      machine_(jit.machine),
      region_(region),
      frame_(frame),
      out_(&jit.machine, region),
      root_{&region.block},
      plan_(plan) {
    root_.ip = frame.ip;
    root_.sampleSelf = frame.self;
    root_.samplePath = frame.path;
}

std::optional<native::Builder> Translator::translate() {
    out_.refer(&region_.block.braces->script);
    for (std::uint32_t index = 0; index < frame_.ip->live; ++index) {
        const Value& value = frame_.reg(temporary(index));
        state_.temporaries.push_back(
            Known::inFrame(value.kind).like(value.form == Form::Element ? value.variable : nullptr));
    }
    checkEntry();
    countWork(region_.entry.last - region_.entry.first);
    translateBlock(root_, region_.entry.first, region_.entry.last);
    const bool holds = !(hasDeferredFrames_ && (needsFrames_ || (addsMembers_ && !plan_.addsMembers))) &&
                       (plan_.countsWork || !hasFallbacks_);
    plan_ = {plan_.defersFrames && !needsFrames_, plan_.countsWork || hasFallbacks_, plan_.addsMembers || addsMembers_};
    if (!holds) return std::nullopt;
    return std::move(out_);
}

void Translator::checkEntry() {
    Block& block = region_.block;
    // In a recursion, the objects further out have run more of the block, and have more of its members to show.
    constexpr int kFramesToSearch = 32;
    const Frame* outer = frame_.parent;
    for (int searched = 0; outer != nullptr && searched < kFramesToSearch; outer = outer->parent, ++searched) {
        if (&outer->block() != &block || outer->self == frame_.self) continue;
        block.selfCaution |= cautionBit(Reason::SelfVaries);
        outerSelves_.push_back(outer->self);
        if (outer->self->shape->size > root_.sampleSelf->shape->size) root_.sampleSelf = outer->self;
    }
    if (frame_.self->isColumn()) block.selfCaution |= cautionBit(Reason::InstanceVaries);

    const Ssa frame = out_.state();
    if (!isCautious(Reason::SelfVaries)) {
        root_.self = out_.refer(frame_.self);
        guard(out_.equal(out_.load(frame, field::kSelf), root_.self), Reason::SelfVaries);
    }
    if (!root_.self) root_.self = out_.load(frame, field::kSelf);
    if (!isCautious(Reason::PathVaries)) {
        root_.path = out_.refer(frame_.path);
        guard(out_.equal(out_.load(frame, field::kPath), root_.path), Reason::PathVaries);
    }
    if (!isCautious(Reason::InstanceVaries)) {
        root_.instance = out_.integer(0);
        guard(out_.equal(out_.load(frame, field::kInstance), 0), Reason::InstanceVaries);
    }

    // Near any limit on depth the interpreter takes over, and reports it exactly.
    const std::span code =
        std::span(block.code).subspan(region_.entry.first, region_.entry.last - region_.entry.first + 1);
    if (std::ranges::none_of(code, reachesPastFrame)) return;
    guard(out_.below(out_.load(frame, field::kCalls), out_.integer(kMostNestedCalls - kDeepestInlining)),
          Reason::Routine);
    guard(out_.below(frame, out_.pointer(machine_.stackEnd() - block.frameBytes - kFrameBudget)), Reason::Routine);
    const Ssa stackLimit = out_.load({out_.pointer(jit_.stackLimit()), 0, native::Storage::I64, {kStructure}});
    guard(out_.below(stackLimit, out_.stackPointer()), Reason::Routine);
}

void Translator::translateBlock(Activation& activation, std::uint32_t first, std::uint32_t last) {
    Block& block = *activation.block;
    for (std::uint32_t index = first; index <= last; ++index) {
        current_ = &activation;
        activation.ip = &block.code[index];
        const std::size_t live = activation.firstTemporary + instruction().live;
        if (const auto incoming = activation.edges.find(index); incoming != activation.edges.end()) {
            merge(incoming->second, live);
        }
        if (!out_.reachable()) continue;
        state_.temporaries.resize(live);
        exits_.clear();

        if (std::ranges::find(block.loops, index, &EntryPoint::first) != block.loops.end()) {
            // Those of the callers cannot change unseen while it loops, but for places.
            for (std::size_t at = 0; at < live; ++at) {
                if (at >= activation.firstTemporary || state_.temporaries[at].is == Known::Is::Place) publish(at);
            }
            out_.bind(activation.loopHeads[index] = out_.newLabel());
        }
        translateStep();
    }
}

void Translator::translateStep() {
    pinnedShapes_.clear();
    if (splitByKind()) return;
    if (isMarked(kFallsBack) && instruction().op != Op::Return) {
        translateWithFallback();
    } else if (!translateInstruction()) {
        general();
    }
}

void Translator::translateWithFallback() {
    Activation& activation = *current_;
    const State before = state_;
    const native::Label fallback = *(activation.fallback = out_.newLabel(true));
    activation.fallbackIsUsed = false;
    const bool isTranslated = translateInstruction();
    activation.fallback.reset();
    if (!activation.fallbackIsUsed) {
        if (!isTranslated) general();
        return;
    }
    if (isTranslated && out_.reachable()) jumpTo(position() + 1);
    out_.bind(fallback);
    state_ = before;
    exits_.clear();
    instruction().executed = true;
    general();
}

bool Translator::trap() {
    const Instruction& now = instruction();
    const Ssa machine = out_.pointer(&machine_);
    constexpr native::Effects kTouchesTraps{maskOf(kAllocator), maskOf(kAllocator)};
    if (now.op == Op::TrapBegin) {
        guard(out_.unequal(out_.callHelper(helpers::beginTrap,
                                           {machine, registerAddress(0), out_.pointer(&now + now.jump)}, kTouchesTraps),
                           0));
        return true;
    }
    guard(out_.unequal(out_.callHelper(helpers::endQuietTrap, {machine}, kTouchesTraps), 0));
    for (const RegisterId id :
         {RegisterId::WarningCode, RegisterId::WarningIndex, RegisterId::ErrorIndex, RegisterId::ErrorCode}) {
        yield(id, out_.integer(0));
    }
    return true;
}

bool Translator::takeGeneralWay() {
    Instruction& now = instruction();
    for (Instruction& skipped : std::span(&now + 1, now.jump - 1)) skipped.executed = skipped.executed || now.executed;
    return now.executed;
}

bool Translator::translateInstruction() {
    const Instruction& now = instruction();
    switch (now.op) {
        case Op::Jump: jumpTo(position() + now.jump); return true;
        case Op::Loop: loop(); return true;
        case Op::End: return returnValue(kNoOperand);
        case Op::Return: return returnValue(now.a);
        case Op::FinishDefine: recallPlace(); return finishDefine();
        default: break;
    }
    if (isMarked(kGeneral)) return false;

    if (current_->building != nullptr && build()) return true;
    recallPlace();
    const auto yields = [&](std::optional<Known> known) {
        if (known) setResult(*known);
        return known.has_value();
    };
    const Op op = plain(now.op);
    if (op <= Op::Modulo) return arithmetic();
    switch (op) {
        case Op::Compare:
        case Op::Equal: return comparison();
        case Op::Same: return same();
        case Op::Logic: return logic();
        case Op::Move: return yields(read(now.a));
        case Op::ReadNumber:
        case Op::ReadPrimitive: return readPrimitive();
        case Op::This: {
            const Object object = self();
            return yields(Known::element(Kind::Composite, object.variable, object.offset).like(object.sample));
        }
        case Op::Argument: return argument();
        case Op::ArgumentCount: return argumentCount();
        case Op::Member: {
            if (current_->block->isTemporary(now.a) && temporaryAt(*current_, now.a).is == Known::Is::Range)
                return memberOfRange(Known(temporaryAt(*current_, now.a)));
            const std::optional<Reached> member = reachMember();
            return member && yields(readMember(*member, now.seen));
        }
        case Op::Index: return index();
        case Op::Builtin: return builtin();
        case Op::Native: return directCall();
        case Op::Assign: return now.shape != nullptr && !isMarked(kPolymorphic) ? assignRecord() : assign();
        case Op::AssignFromList:
        case Op::AssignToList: return assignRecord();
        case Op::AssignLists: return assignLists();
        case Op::Reserve: return reachName(current_->block->site(now.a), searchFor(now)).has_value();
        case Op::RequireMember: return reachMember().has_value();
        case Op::ListHidden: return reachName({now.immediate}, Search::DefineInPlace).has_value();
        case Op::QuickDefine:
        case Op::QuickRelink:
            // One that has no quick way only reads its right side.
            if (now.op == Op::QuickDefine && static_cast<QuickKind>(now.detail) == QuickKind::None)
                return now.executed && read(now.b).has_value();
            if (!quickDefine()) return false;
            jumpTo(position() + now.jump);
            return true;
        case Op::QuickDeclare: return takeGeneralWay();
        case Op::PlaceName: return placeOfName();
        case Op::PlaceStep: return placeStep();
        case Op::Follow: {
            const Known left = temporaryAt(*current_, now.a);
            return left.is == Known::Is::Place && yields(valueAt(left));
        }
        case Op::Define: return define();
        case Op::ForceAssign: return forceAssign();
        case Op::MakeList: return listIntoRange() || returnFields() || makeList();
        case Op::QuickCopyAll: return copyAll();
        case Op::SkipOptions: return skipOptions();
        case Op::TrapBegin:
        case Op::TrapEnd: return trap();
        case Op::Call: return call();
        case Op::Construct: return construct();
        default: return false;
    }
}

void Translator::general() {
    Instruction& now = instruction();
    if (!now.executed && !isMarked(kGeneral)) return out_.leave(exit(Reason::Unseen));
    // These have no general routine but the instructions that follow them.
    if (now.op == Op::QuickCopyAll || now.op == Op::SkipOptions) return;
    flush();
    const bool isFallback = region_.countsWork && isMarked(kFallsBack);
    hasFallbacks_ = hasFallbacks_ || isFallback;
    const Ssa site =
        out_.pointer(&region_.generalSites.emplace_back(GeneralSite{&region_, &jit_.generalUsesAt(now), isFallback}));
    const Ssa outcome =
        out_.callHelper(helpers::runInstruction, {out_.pointer(&jit_), registerAddress(0), out_.state(), site}, {});
    const bool mayJump = now.jump != 0 && now.op != Op::TrapBegin;
    const Ssa wentWrong =
        mayJump ? out_.below(out_.integer(helpers::kJump), outcome) : out_.unequal(outcome, helpers::kNext);
    out_.when(
        wentWrong,
        [&] {
            out_.guard(out_.unequal(outcome, helpers::kHelperFailed), out_.addExit({kFailed, {}}));
            out_.leave(exitDisturbed({}));
        },
        true);

    for (std::uint32_t index = 0; index < now.live; ++index) {
        Known& known = temporaryAt(*current_, temporary(index));
        if (current_->block->uses(now, temporary(index))) known = Known::inFrame(known.kind).like(known.sample);
    }
    if (now.result != kNoOperand && !now.assigns) setResult(Known::inFrame(now.seen));
    if (mayJump) jumpTo(position() + now.jump, out_.equal(outcome, helpers::kJump));
}

void Translator::jumpTo(std::uint32_t target, Ssa condition) {
    const native::Label taken = out_.newLabel();
    const native::Label otherwise = out_.newLabel();
    const std::optional<std::int64_t> decided = condition ? out_.constant(condition) : 1;
    if (decided == 0) return;
    if (decided) {
        out_.jump(taken);
    } else {
        out_.branch(condition, taken, otherwise);
    }
    if (current_ == &root_ && target > region_.entry.last) {
        out_.bind(taken);
        leaveAt(target);
    } else {
        current_->edges[target].push_back({taken, state_});
    }
    if (!decided) out_.bind(otherwise);
}

void Translator::decide(Ssa condition) {
    if (instruction().result == kNoOperand) return jumpTo(position() + instruction().jump, condition);
    setResult({.is = Known::Is::Condition, .kind = Kind::Slong, .data = condition});
}

void Translator::pollSignal() {
    const Ssa raised =
        out_.loadVolatile({out_.pointer(machine_.signal.address()), 0, native::Storage::U8, {kCounters}});
    guard(out_.equal(raised, 0), Reason::Routine);
}

void Translator::requireStep() {
    if (!machine_.countsSteps) return;
    const Ssa left = out_.load({out_.pointer(&machine_.stepsLeft), 0, native::Storage::I64, {kCounters}});
    guard(out_.compare(native::Comparison::Greater, left, out_.integer(0)), Reason::Routine);
}

void Translator::countStep() {
    if (!machine_.countsSteps) return;
    requireStep();
    const native::Address counter{out_.pointer(&machine_.stepsLeft), 0, native::Storage::I64, {kCounters}};
    out_.store(counter, out_.plus(out_.load(counter), -1));
}

void Translator::countWork(std::int64_t instructions) {
    if (!plan_.countsWork) return;
    const native::Address work{out_.pointer(&region_.work), 0, native::Storage::I64, {kOutgoing, kHeldPart}};
    out_.store(work, out_.plus(out_.loadVolatile(work), instructions));
}

void Translator::loop() {
    const auto head = current_->loopHeads.find(position() + instruction().jump);
    if (head == current_->loopHeads.end()) return leaveAt(position());
    pollSignal();
    countStep();
    countWork(-instruction().jump);
    out_.jump(head->second);
}

void Translator::merge(std::vector<Edge>& edges, std::size_t live) {
    if (out_.reachable()) {
        edges.push_back({out_.newLabel(), state_});
        out_.jump(edges.back().label);
    }
    if (edges.empty()) return;
    if (edges.size() == 1) {
        out_.bind(edges[0].label);
        state_ = std::move(edges[0].state);
        return edges.clear();
    }
    State merged{edges[0].state.temporaries, edges[0].state.storedHeaders};
    merged.temporaries.resize(live);
    for (const Edge& edge : edges) merged.storedHeaders = std::min(merged.storedHeaders, edge.state.storedHeaders);

    // Registers that differ meet in locals if they are of one sort, and in the frame if not.
    struct Meeting {
        std::size_t index;
        std::optional<native::Local> first{};
        std::optional<native::Local> second{};
    };
    std::vector<Meeting> meetings;
    for (std::size_t index = 0; index < live; ++index) {
        Known& known = merged.temporaries[index];
        const auto all = [&](auto holds) {
            return std::ranges::all_of(edges, [&](const Edge& edge) { return holds(edge.state.temporaries[index]); });
        };
        if (all([&](const Known& other) { return known.agreesWith(other); })) {
            known.isStored = all([](const Known& other) { return other.isStored; });
            continue;
        }
        Meeting& meeting = meetings.emplace_back(Meeting{index});
        Kind guess = Kind::None;
        for (const Edge& edge : edges) guess = std::min(guess, edge.state.temporaries[index].kind);
        const Variable* sample = nullptr;
        for (const Edge& edge : edges) sample = sample != nullptr ? sample : edge.state.temporaries[index].sample;
        if (all([&](const Known& other) {
                return other.is == Known::Is::Held && other.kind == guess && !other.mixedKind;
            })) {
            meeting.first = out_.newLocal(out_.typeOf(known.data));
            known.isStored = false;
        } else if (all(isHeldNumber) || all(isInstance)) {
            meeting = {index, out_.newLocal(native::Type::Integer), out_.newLocal(native::Type::Integer)};
            known = isHeldNumber(known) ? Known::held(Kind::Slong, {}) : Known::link(guess, {}, {}).like(sample);
        } else {
            known = Known::inFrame(guess).like(sample);
        }
    }

    const native::Label join = out_.newLabel();
    for (Edge& edge : edges) {
        out_.bind(edge.label);
        state_ = std::move(edge.state);
        for (const auto& [index, first, second] : meetings) {
            const Known& known = state_.temporaries[index];
            if (!first) {
                publish(index);
            } else if (!second) {
                out_.set(*first, known.data);
            } else if (known.is == Known::Is::Held) {
                out_.set(*first, out_.bitsOf(known.data));
                out_.set(*second, known.mixedKind ? known.mixedKind : out_.integer(known.kind));
            } else {
                out_.set(*first, known.is == Known::Is::Void ? out_.integer(0) : known.variable);
                out_.set(*second, known.is == Known::Is::Void ? out_.integer(0) : known.offset);
            }
        }
        out_.jump(join);
    }
    out_.bind(join);
    for (const auto& [index, first, second] : meetings) {
        Known& known = merged.temporaries[index];
        const bool isHeld = known.is == Known::Is::Held;
        if (first) (isHeld ? known.data : known.variable) = out_.get(*first);
        if (second) (isHeld ? known.mixedKind : known.offset) = out_.get(*second);
    }
    state_ = std::move(merged);
    edges.clear();
}

}  // namespace menagerie::yazoo::jit
