(* Sets of listed states with their ranks. A state's tag is its position. Not trusted. *)

open Proved
open Rejection

let beyond () = malformed "a set has a member that is not in the list of states"

let of_runs count runs =
  let bits = Bytes.make ((count + 7) / 8) '\000' and lengths = Leb128.of_string runs in
  let add position =
    let byte = position lsr 3 in
    Bytes.set_uint8 bits byte (Bytes.get_uint8 bits byte lor (1 lsl (position land 7)))
  in
  let rec fill first stop =
    if first land 7 = 0 && stop - first >= 8 then (
      Bytes.fill bits (first / 8) ((stop - first) / 8) '\xff';
      fill (stop land lnot 7) stop)
    else if first < stop then (
      add first;
      fill (first + 1) stop)
  in
  let rec from first is_inside =
    if not (Leb128.is_done lengths) then (
      let stop = first + Leb128.narrow lengths in
      if stop > count then beyond ();
      if is_inside then fill first stop;
      from stop (not is_inside))
  in
  from 0 false;
  Bytes.to_string bits

let of_bitmap count bitmap =
  let check index byte =
    let room = max 0 (count - (8 * index)) in
    if room < 8 && Char.code byte lsr room <> 0 then beyond ()
  in
  String.iteri check bitmap;
  String.init ((count + 7) / 8) (fun i -> if i < String.length bitmap then bitmap.[i] else '\000')

(* The number of bits that are set in each byte. *)
let ones =
  let rec count byte = if byte = 0 then 0 else (byte land 1) + count (byte lsr 1) in
  Array.init 256 count

(* How many members there are, and for each position how many come before it. *)
let numbering bits =
  let before = Array.make (String.length bits + 1) 0 in
  String.iteri (fun i byte -> before.(i + 1) <- before.(i) + ones.(Char.code byte)) bits;
  let among_members position =
    let lower = String.get_uint8 bits (position lsr 3) land ((1 lsl (position land 7)) - 1) in
    before.(position lsr 3) + ones.(lower)
  in
  (before.(String.length bits), among_members)

let decode ~count ~rankings (layer : Certificate.layer) : int Rules.ranked =
  let bits =
    match layer.members with Runs runs -> of_runs count runs | Bitmap map -> of_bitmap count map
  in
  let member position = String.get_uint8 bits (position lsr 3) land (1 lsl (position land 7)) <> 0 in
  if List.length layer.rankings <> rankings then
    malformed (Printf.sprintf "the claim needs %d ranking function(s)" rankings);
  if rankings = 0 then { Rules.no_states with member }
  else
    let members, among_members = numbering bits in
    let ranks = Array.of_list (List.map (Leb128.exactly members) layer.rankings) in
    let rank which position =
      let which = Number.of_unary which in
      if which < rankings && member position then Number.natural (ranks.(which) (among_members position))
      else BinNums.N0
    in
    { member; rank }
