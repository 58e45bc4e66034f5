#include <utility>

#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

native::AliasClass heldClass(Kind kind) { return {static_cast<std::uint8_t>(kind), kHeldPart}; }

}  // namespace

Known& Translator::temporaryAt(const Activation& activation, Operand operand) {
    const std::size_t index = indexOf(activation, operand);
    if (index >= state_.temporaries.size()) state_.temporaries.resize(index + 1);
    return state_.temporaries[index];
}

std::int32_t Translator::offsetOf(std::size_t index) const {
    const Activation* owner = current_;
    while (owner->firstTemporary > index) owner = owner->caller;
    return owner->base + temporary(static_cast<std::uint32_t>(index - owner->firstTemporary));
}

void Translator::setResult(Known known) {
    known.isStored = known.is == Known::Is::InFrame;
    temporaryAt(*current_, instruction().result) = known;
}

void Translator::writeKnown(const Writer& write, std::int32_t offset, const Known& known) {
    const auto put = [&](Field field, Ssa value) { write(offset + field.offset, field.storage, {field.group}, value); };
    const auto putTag = [&](Form form, Kind kind, std::uint16_t flags = 0) {
        put(field::kTag, known.mixedKind ? out_.plus(known.mixedKind, tagOf(form, Kind::Ubyte))
                                         : out_.integer(tagOf(form, kind, flags)));
    };
    switch (known.is) {
        case Known::Is::InFrame: return;
        case Known::Is::Held:
        case Known::Is::Condition: {
            const Ssa data = known.is == Known::Is::Held ? known.data : out_.asInteger(known.data);
            write(offset + field::kPayload.offset, storageOf(known.kind), heldClass(known.kind), data);
            if (known.mixedKind)
                write(offset + field::kPayload.offset, storageOf(Kind::Double), heldClass(Kind::Double),
                      out_.reinterpret(data));
            put(field::kAddress, out_.plus(out_.state(), offset + field::kPayload.offset));
            return putTag(Form::Held, known.kind);
        }
        case Known::Is::Element:
            put(field::kPayload, known.variable);
            put(field::kValueOffset, known.offset);
            return putTag(Form::Raw, Kind::None, known.flags);
        case Known::Is::Range:
            put(field::kPayload, known.variable);
            put(field::kValueOffset, known.offset);
            put(field::kValueCount, known.count);
            return putTag(Form::Range, Kind::None);
        case Known::Is::Place:
            put(field::kPlaceMember, known.position);
            put(field::kPlaceFirst, known.first);
            put(field::kPayload, known.variable);
            put(field::kValueOffset, known.offset);
            put(field::kValueCount, out_.integer(1));
            put(field::kValueIndices, known.count);
            return putTag(Form::Place, Kind::None, known.flags);
        case Known::Is::Borrowed:
            put(field::kAddress, known.address);
            put(field::kPayload, known.lender);
            return putTag(Form::Borrowed, known.kind);
        case Known::Is::Void: put(field::kValueOffset, out_.integer(0)); return putTag(Form::Void, Kind::None);
        case Known::Is::Type:
            put(field::kAddress, out_.pointer(known.type));
            put(field::kPayload, out_.integer(0));
            return putTag(Form::Type, Kind::None);
        case Known::Is::Arguments:
            put(field::kValueOffset, known.offset);
            return putTag(Form::Arguments, Kind::None, known.flags);
    }
}

void Translator::writeHeader(const Writer& write, const Activation& activation, bool forExit) {
    const auto put = [&](Field field, Ssa value) {
        write(activation.base + field.offset, field.storage, {field.group}, value);
    };
    const Activation& caller = *activation.caller;
    const auto inCaller = [&](Operand operand) { return out_.plus(out_.state(), caller.base + operand); };
    put(field::kParent, inCaller(0));
    put(field::kSelf, activation.self);
    put(field::kPath, activation.path);
    put(field::kResult, inCaller(caller.ip->result));
    put(field::kSequence, activation.sequence ? activation.sequence : out_.integer(0));
    if (activation.sequence) put(field::kCodeAndPiece, out_.integer(activation.code));
    put(field::kInstance, activation.instance);
    put(field::kInstances, out_.integer(1));
    const bool isCall = caller.ip->op == Op::Call;
    if (isCall) put(field::kArguments, inCaller(caller.ip->c));
    // An exit leaves these to `Jit::land`, so that they need not be kept at hand.
    if (forExit) return;
    if (!isCall) put(field::kArguments, argumentsOf(activation));
    put(field::kCalls, out_.plus(out_.load(out_.state(), field::kCalls, caller.base), isCall ? 1 : 0));
    put(field::kConstructions, out_.plus(out_.load(out_.state(), field::kConstructions, caller.base), isCall ? 0 : 1));
}

void Translator::writeFrames(const Writer& write, bool forExit) {
    std::vector<const Activation*> chain(current_->depth + 1);
    for (const Activation* activation = current_; activation != nullptr; activation = activation->caller)
        chain[activation->depth] = activation;
    for (const Activation* activation : chain) {
        if (activation->depth >= state_.storedHeaders) writeHeader(write, *activation, forExit);
        // A frame that has a stored frame above it has not moved on since.
        if (activation->depth + 1 < state_.storedHeaders) continue;
        write(activation->base + field::kIp.offset, field::kIp.storage, {kFrames}, out_.pointer(activation->ip));
        if (!forExit)
            write(activation->base + field::kDisturbed.offset, field::kDisturbed.storage, {kFrames}, out_.integer(0));
    }
    for (std::size_t index = 0; index < state_.temporaries.size(); ++index) {
        if (!state_.temporaries[index].isStored) writeKnown(write, offsetOf(index), state_.temporaries[index]);
    }
}

Translator::Writer Translator::storer() {
    return [this](std::int32_t offset, native::Storage storage, native::AliasClass alias, Ssa value) {
        out_.store({out_.state(), offset, storage, alias}, value);
    };
}

void Translator::flush() {
    writeFrames(storer(), false);
    needsFrames_ = true;
    state_.storedHeaders = current_->depth + 1;
    for (Known& known : state_.temporaries) {
        // No frame is marked as disturbed when a place in it moves.
        if (known.is == Known::Is::Place) known = known.leftInFrame();
        known.isStored = true;
    }
    exits_.clear();
}

void Translator::storeWithLenders(std::size_t index) {
    const bool borrows = state_.temporaries[index].is == Known::Is::Borrowed;
    for (std::size_t other = 0; other <= index; ++other) {
        Known& known = state_.temporaries[other];
        if (known.isStored || (other != index && !(borrows && known.is == Known::Is::Held))) continue;
        writeKnown(storer(), offsetOf(other), known);
        known.isStored = true;
    }
    exits_.clear();
}

void Translator::publish(Ssa base, std::int32_t offset, const Known& known, Group group) {
    const auto put = [&](Field field, Ssa value) { out_.store(base, in(group, field), value, offset); };
    if (known.is == Known::Is::Held && !known.mixedKind) {
        out_.store({base, offset + field::kPayload.offset, storageOf(known.kind),
                    group == kFrames ? heldClass(known.kind) : native::AliasClass{group}},
                   known.data);
        put(field::kAddress, out_.plus(base, offset + field::kPayload.offset));
        return put(field::kTag, out_.integer(tagOf(Form::Held, known.kind)));
    }
    if (known.is != Known::Is::Element) {
        return writeKnown(
            [&](std::int32_t at, native::Storage storage, native::AliasClass alias, Ssa value) {
                out_.store({base, at, storage, group == kFrames ? alias : native::AliasClass{group}}, value);
            },
            offset, known);
    }

    put(field::kPayload, known.variable);
    put(field::kValueOffset, known.offset);
    const auto putAddress = [&] {
        const Ssa bytes = out_.load(out_.load(known.variable, field::kPrimitiveType), field::kElementBytes);
        put(field::kAddress, out_.add(out_.load(known.variable, field::kData), out_.multiply(known.offset, bytes)));
    };
    if (!known.unchecked) {
        if (isScalar(known.kind)) {
            const native::Address data = dataOf(known);
            const Ssa start = out_.plus(data.base, data.offset);
            put(field::kAddress,
                data.index ? out_.add(start, out_.multiply(data.index, out_.integer(data.scale))) : start);
        } else if (known.kind == Kind::Block) {
            putAddress();
        }
        return put(field::kTag, out_.integer(tagOf(Form::Element, known.kind)));
    }
    put(field::kTag,
        out_.unless(out_.integer(tagOf(Form::Void, Kind::None, known.flags)), out_.unequal(known.variable, 0), [&] {
            const Ssa kind = out_.load(known.variable, field::kKind);
            out_.when(out_.bitNot(out_.is(kind, Kind::Composite)), putAddress);
            return out_.bitOr(kind, out_.integer(tagOf(Form::Element, Kind::Ubyte)));
        }));
}

void Translator::publish(std::size_t index) {
    Known& known = state_.temporaries[index];
    if (known.is == Known::Is::Borrowed) storeWithLenders(index);
    if (!known.isStored || known.is == Known::Is::Element) publish(out_.state(), offsetOf(index), known, kFrames);
    known = known.leftInFrame();
    exits_.clear();
}

std::vector<native::Exit::Store> Translator::exitStores() {
    std::vector<native::Exit::Store> stores;
    writeFrames(
        [&](std::int32_t offset, native::Storage storage, native::AliasClass, Ssa value) {
            stores.push_back({offset, storage, value});
        },
        true);
    return stores;
}

native::ExitId Translator::exitWith(Reason reason, Instruction& blamed, std::vector<native::Exit::Store> stores) {
    const ExitRecord& record = region_.exits.emplace_back(ExitRecord{&region_, current_->base, reason, &blamed});
    return out_.addExit({reinterpret_cast<std::int64_t>(&record), std::move(stores)});
}

native::ExitId Translator::exit(Reason reason) {
    if (onlyExit_) return *onlyExit_;
    if (std::exchange(exitsBranches_, out_.branches) != out_.branches) exits_.clear();
    if (const auto found = exits_.find(reason); found != exits_.end()) return found->second;
    return exits_[reason] = exitWith(reason, instruction(), exitStores());
}

native::ExitId Translator::exitDisturbed(std::vector<native::Exit::Store> stores) {
    // If it keeps happening in an inlined call, that call's arguments need to be in memory.
    if (current_ == &root_) return exitWith(Reason::Routine, instruction(), std::move(stores));
    return exitWith(Reason::Disturbed, *current_->caller->ip, std::move(stores));
}

void Translator::guard(Ssa condition, Reason reason) {
    if (out_.constant(condition) == 1) return;
    if (reason != Reason::Unusual || !current_->fallback || onlyExit_) return out_.guard(condition, exit(reason));
    const native::Label passed = out_.newLabel();
    out_.branch(condition, passed, *current_->fallback);
    out_.bind(passed);
    current_->fallbackIsUsed = true;
}

void Translator::leaveAt(std::uint32_t target) {
    Instruction* const here = std::exchange(current_->ip, &current_->block->code[target]);
    const State state = state_;
    state_.temporaries.resize(current_->firstTemporary + instruction().live);
    exits_.clear();
    out_.leave(exit(Reason::Routine));
    exits_.clear();
    state_ = state;
    current_->ip = here;
}

}  // namespace menagerie::yazoo::jit
