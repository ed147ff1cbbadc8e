(* What decoding needs to know of a graph or a net: above all, its listed states. Not trusted. *)

open Proved
open Rejection

(* The listed states, and the position of a state among them or else a negative number. *)
type 'code listing = { codes : 'code array; find : 'code -> int }

type 'code t = {
  machine : 'code Machine.machine;
  places : int;
  decode : Certificate.states -> 'code listing;
  lemma_holds : Nnf.nnf list -> ('code, NetLemmas.net_argument) Lemmas.lemma -> bool;
  (* For a graph: the machine in which each vertex is initial, and the reachable vertices. *)
  graph : ('code Machine.machine * (unit -> 'code listing)) option;
}

type field = { variable : int; shift : int; width : int }

(* The fields of each word. *)
let layout widths =
  let place (words, fields, used) (variable, width) =
    let width = Char.code width in
    if width > 32 then malformed "a variable has more than 32 bits";
    if used + width > 64 then (fields :: words, [ { variable; shift = 0; width } ], width)
    else (words, { variable; shift = used; width } :: fields, used + width)
  in
  let words, last, _ = Seq.fold_left place ([], [], 0) (String.to_seqi widths) in
  Array.of_list (List.rev_map (List.filter (fun field -> field.width > 0)) (last :: words))

let value field word =
  Int64.to_int (Int64.shift_right_logical word field.shift) land ((1 lsl field.width) - 1)

let has_stray_bits fields word =
  let used = match fields with [] -> 0 | last :: _ -> last.shift + last.width in
  used < 64 && Int64.shift_right_logical word used <> 0L

(* Each state is the one before it with some variables [set] anew. The first follows [zero]. *)
let states ~variables ~zero ~set (list : Certificate.states) =
  let broken () = malformed "the list of states does not match its count and widths" in
  if String.length list.widths <> variables || list.count > String.length list.differences then broken ();
  let fields = layout list.widths and numbers = Leb128.of_string list.differences in
  let words = Array.make (Array.length fields) 0L and state = ref zero in
  (* [order] compares the state with the one before, by the first word in which they differ. *)
  let rec change after order =
    match Leb128.narrow numbers with
    | 0 -> order
    | step ->
        let at = after + step - 1 and difference = Leb128.wide numbers in
        if at >= Array.length words || has_stray_bits fields.(at) difference then broken ();
        let old = words.(at) in
        words.(at) <- Int64.logxor old difference;
        let update field =
          if value field difference <> 0 then state := set !state field.variable (value field words.(at))
        in
        List.iter update fields.(at);
        change (at + 1) (if order = 0 then Int64.unsigned_compare words.(at) old else order)
  in
  let next position =
    if change 0 0 <= 0 && position > 0 then reject "states" "a state is listed twice, or out of order";
    !state
  in
  let codes = Array.init list.count next in
  if not (Leb128.is_done numbers) then broken ();
  codes

let of_graph (graph : Spec.graph) =
  let count = List.length graph.vertices in
  let listing vertices =
    let positions = Array.make count (-1) in
    let note position vertex =
      if vertex >= count then reject "states" "a listed state is no state of the model";
      positions.(vertex) <- position
    in
    Array.iteri note vertices;
    { codes = Array.map Number.key vertices; find = (fun vertex -> positions.(Number.index vertex)) }
  in
  let reachable () =
    let is_seen = Array.make count false in
    let rec visit found = function
      | [] -> listing (Array.of_list found)
      | vertex :: rest when is_seen.(Number.index vertex) -> visit found rest
      | vertex :: rest ->
          is_seen.(Number.index vertex) <- true;
          visit (Number.index vertex :: found) (List.rev_append (graph.edges_from vertex) rest)
    in
    visit [] graph.initial_vertices
  in
  let machine = Graphs.graph_machine graph in
  {
    machine;
    places = 0;
    decode = (fun list -> listing (states ~variables:1 ~zero:0 ~set:(fun _ _ vertex -> vertex) list));
    lemma_holds = Lemmas.check_lemma machine Graphs.graph_theory;
    graph = Some (Graphs.graph_machine (Spec.from_every_vertex graph), reachable);
  }

(* Two markings with one hash would cause a rejection. With 63 bits that is not to be expected. *)
let rec hash sum = function
  | Trie.Leaf -> sum
  | Node (low, tokens, high) ->
      let mixed = (sum + Number.of_natural tokens + 1) * 0x2545_f491_4f6c_dd1d in
      hash (hash (mixed lxor (mixed lsr 29)) low) high

module By_hash = Hashtbl.Make (struct
  type t = int

  let equal = Int.equal
  let hash n = n land max_int
end)

let of_net (net : Spec.net) =
  let machine = Nets.net_machine net and places = List.length net.initial_tokens in
  let keys = Array.init places Number.key in
  let set marking place tokens = Trie.set BinNums.N0 marking keys.(place) (Number.natural tokens) in
  let zero = Nets.assign (fun _ -> N0) (Array.to_list keys) Leaf in
  let decode list =
    let codes = states ~variables:places ~zero ~set list in
    let positions = By_hash.create (Array.length codes) in
    Array.iteri (fun position marking -> By_hash.add positions (hash 0 marking) position) codes;
    let find marking = Option.value (By_hash.find_opt positions (hash 0 marking)) ~default:(-1) in
    { codes; find }
  in
  let lemma_holds = Lemmas.check_lemma machine (NetLemmas.net_theory net) in
  { machine; places; decode; lemma_holds; graph = None }
