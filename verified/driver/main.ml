(* Runs the proved checker, and prints what it gives. Trusted, with [Question] and [Number].

   The other modules turn a certificate into a value of the type [Rules.proof]. The theorems hold
   for any such value, so of those modules they ask only that its functions are pure. *)

open Proved

(* A formula whose tree would take more steps than this is left unknown. *)
let most_work = 1e9

(* The functions of [Theorems] for one kind of model. *)
type 'code checker = {
  validate : 'code Proofs.proof list -> Verdicts.findings option;
  verdict : Verdicts.findings -> Spec.property -> Spec.verdict;
  states :
    'code Proofs.proof ->
    ('code, int) Partition.ancestry ->
    Spec.property list ->
    'code list option list option;
  values : 'code -> int list;
}

let graph_checker graph settings =
  {
    validate = Theorems.validate_graph graph settings;
    verdict = Theorems.graph_verdict graph settings;
    states = Theorems.graph_states graph settings;
    values = (fun vertex -> [ Number.index vertex ]);
  }

let net_checker (net : Spec.net) settings =
  let tokens marking (place, _) = Number.of_natural (Nets.marking_of marking place) in
  {
    validate = Theorems.validate_net net settings;
    verdict = Theorems.net_verdict net settings;
    states = Theorems.net_states net settings;
    values = (fun marking -> List.rev (List.rev_map (tokens marking) net.initial_tokens));
  }

let print_finding name found goal =
  match Verdicts.finding found goal with
  | Some holds -> Printf.printf "%s %b\n" name holds
  | None -> Printf.printf "%s unknown\n" name

let print_verdict checker verdict states =
  print_endline
    (match (verdict : Spec.verdict) with
    | Holds -> "holds"
    | HoldsVacuously -> "vacuous"
    | Fails -> "fails"
    | Unknown -> "unknown open");
  let print state =
    print_string "state";
    List.iter (Printf.printf " %d") (checker.values state);
    print_char '\n'
  in
  List.iter print states

(* The satisfying states of the properties that a proof partitions, in the order of its list. *)
let satisfying checker (partition : _ Evidence.partition) =
  let in_order = List.sort (fun a b -> compare (partition.position a) (partition.position b)) in
  let review property states =
    if Option.is_none states && partition.is_covered property then
      Rejection.reject "partition" "a state is claimed neither for nor against a property";
    (property, Option.map in_order states)
  in
  match checker.states partition.proof partition.ancestry partition.properties with
  | Some answers -> List.map2 review partition.properties answers
  | None -> Rejection.reject "every_state" "the listed states are not those of the model"

let print_answers (question : Question.t) ~tried checker backend certificate =
  let evidence = Evidence.gather question tried backend certificate in
  let found =
    match checker.validate evidence.proofs with
    | Some found -> found
    | None ->
        List.iter (Blame.proof backend question.settings) (List.rev evidence.proofs);
        Rejection.malformed "a fairness constraint has a temporal operator"
  in
  let listed = List.concat_map (satisfying checker) evidence.partitions in
  let print_property (property, _) =
    let unknown why = print_endline ("unknown " ^ why) in
    if not (List.mem_assq property tried) then unknown "large"
    else
      match (checker.verdict found property, List.assq_opt property listed) with
      | Unknown, _ -> unknown (Evidence.why_unknown question evidence found property)
      | _, Some None -> unknown "formula"
      | _, None when question.all_states -> unknown "states"
      | verdict, None -> print_verdict checker verdict []
      | verdict, Some (Some states) -> print_verdict checker verdict states
  in
  print_finding "deadlock-free" found Verdicts.always_moves;
  print_finding "paths" found Theorems.path_goal;
  List.iter print_property question.properties

let answer (question : Question.t) checker backend certificate =
  let is_small (written : Question.written) = (List.hd written.parts).work <= most_work in
  if not (List.for_all is_small question.constraints) then
    Rejection.reject "limit" "a fairness constraint is too large for the verified checker";
  let tried = List.filter (fun (_, written) -> is_small written) question.properties in
  print_answers question ~tried checker backend certificate

(* Standard input has the question and then the certificate, each after a line with its length. *)
let () =
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  set_binary_mode_in stdin true;
  let part () = really_input_string stdin (int_of_string (input_line stdin)) in
  let question = Question.read (Scanf.Scanning.from_string (part ())) in
  let settings = question.settings in
  try
    let certificate = Certificate.decode (part ()) in
    match question.model with
    | Graph graph -> answer question (graph_checker graph settings) (Backend.of_graph graph) certificate
    | Net net -> answer question (net_checker net settings) (Backend.of_net net) certificate
  with
  | Rejection.Rejected (rule, cause) -> Printf.printf "rejected rule `%s`: %s\n" rule cause
  | Stack_overflow | Out_of_memory ->
      print_endline "rejected rule `limit`: the verified checker has run out of memory or of stack"
