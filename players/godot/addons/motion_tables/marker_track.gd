@tool
extends RefCounted
## A bake's markers as a running clock meets them.
##
## Each run through the bake, either way, is a leg, and the passages of all legs are numbered in
## order. A time alone decides which number comes next, so however the clock's run is cut into
## frames, each passage falls into exactly one.

## A time this near an end, as a share of the clock's size, is at that end.
const END_SLACK: float = 1.0 / (1 << 49)
const EXACT_BELOW: float = 1 << 53

var names: Array[StringName] = []
var times := PackedFloat64Array()

var _start: float = 0.0
var _end: float = 0.0
var _names_at_start: Dictionary = {}


## False if the list is not one of names and times in order.
func read(list: Variant, start: float, end: float) -> bool:
	_start = start
	_end = end
	if list is not Array:
		return false
	var slack: float = END_SLACK * maxf(absf(start), absf(end))
	var latest: float = -INF
	for item: Variant in list:
		if item is not Dictionary:
			return false
		var marker: Dictionary = item
		if marker.get("name") is not String or marker.get("time") is not float:
			return false
		var name: StringName = marker["name"]
		var time: float = marker["time"]
		if not is_finite(time) or time < latest:
			return false
		latest = time
		if time <= start + slack:
			time = start
			_names_at_start[name] = true
		elif time >= end - slack:
			time = end
		names.append(name)
		times.append(time)
	return true


func visit(from: float, to: float, loop_mode: Animation.LoopMode, visitor: Callable) -> void:
	var count: int = times.size()
	if count == 0 or not (from < to or from > to):
		return
	var mode: Animation.LoopMode = Animation.LOOP_NONE if _start == _end else loop_mode
	var first: float = _count_below(from, from < to, mode)
	var last: float = _count_below(to, from < to, mode)
	if first == last or not (absf(first) < EXACT_BELOW and absf(last) < EXACT_BELOW):
		return
	for step: int in int(absf(last - first)):
		var passage: int = int(first) + (step if first < last else -1 - step)
		var index: int = posmod(passage, count)
		# At a seam, the leg on its other side may have the same passage.
		if mode == Animation.LOOP_PINGPONG and posmod(passage, 2 * count) >= count:
			index = count - 1 - index
			if times[index] == _start or times[index] == _end:
				continue
		elif mode == Animation.LOOP_LINEAR and times[index] == _end and _names_at_start.has(names[index]):
			continue
		visitor.call(names[index])


## The number of the first passage above a time. One right at that time is behind the clock,
## unless a play begins there.
func _count_below(time: float, is_forward: bool, mode: Animation.LoopMode) -> float:
	var with_equal: bool = time != _start if is_forward else time == _end
	var leg: float = 0.0 if mode == Animation.LOOP_NONE else floorf((time - _start) / (_end - _start))
	var inside: float = time - leg * (_end - _start)
	if mode == Animation.LOOP_PINGPONG and fmod(leg, 2.0) != 0.0:
		return (leg + 1.0) * times.size() - times.bsearch(_end - (inside - _start), with_equal)
	return leg * times.size() + times.bsearch(inside, not with_equal)
