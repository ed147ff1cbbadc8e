(* The checker's tables, with their hints. Not trusted. *)

open Proved

(* A table of these entries. [find] gives the position of a key's entry, or a negative number.

   The checker walks a trie in pre-order. The entries are laid out in that order, so that it goes
   through each set from the first state to the last. *)
let make (entries : ('k * 'v) array) (find : 'k -> int) : ('k, 'v) Trie.table =
  let keys = Array.make (Array.length entries) None in
  let rec build first stop path bit =
    if first >= stop then Trie.Leaf
    else
      let middle = (first + 1 + stop) / 2 in
      keys.(first) <- Some (Number.positive (path lor bit));
      let low = build (first + 1) middle path (2 * bit) in
      Node (low, Some entries.(first), build middle stop (path lor bit) (2 * bit))
  in
  let hint key =
    let position = find key in
    if position < 0 then None else keys.(position)
  in
  { entries = build 0 (Array.length entries) 0 1; hint }

let empty () = { Trie.entries = Leaf; hint = (fun _ -> None) }

(* The same for keys that a hash table can tell apart by their [name]. *)
let by_name name entries =
  let positions = Hashtbl.create (Array.length entries) in
  Array.iteri (fun position (key, _) -> Hashtbl.replace positions (name key) position) entries;
  make entries (fun key -> Option.value (Hashtbl.find_opt positions (name key)) ~default:(-1))

(* Lists of millions of items must not take a frame of the stack each. *)
let map f items = List.rev (List.rev_map f items)
