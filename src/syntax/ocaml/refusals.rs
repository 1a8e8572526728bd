//! The parts of OCaml and its library that are not supported, by the names that messages use.

pub const ARRAYS: &str = "arrays";
pub const BITS: &str = "operations on bits";
pub const EXTENSIONS: &str = "extension nodes";
pub const FLOATS: &str = "floats";
pub const FUNCTORS: &str = "functors";
pub const OBJECTS: &str = "objects and classes";
pub const OPEN_TYPES: &str = "extensible types";
pub const SIZED: &str = "integers of a fixed size";
const IO: &str = "input and output";
const STRINGS: &str = "operations on strings other than equality";

/// What a node of this kind in the grammar belongs to.
pub fn construct(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "array_expression"
        | "array_get_expression"
        | "array_pattern"
        | "bigarray_get_expression" => ARRAYS,
        "string_get_expression" => STRINGS,
        "object_expression"
        | "object_copy_expression"
        | "object_type"
        | "new_expression"
        | "method_invocation"
        | "hash_type"
        | "class_definition"
        | "class_binding"
        | "instance_variable_name" => OBJECTS,
        "functor" | "module_application" => FUNCTORS,
        "tag" | "tag_pattern" | "polymorphic_variant_pattern" | "polymorphic_variant_type" => {
            "polymorphic variants"
        }
        "package_expression" | "package_pattern" | "package_type" | "packed_module" => {
            "first-class modules"
        }
        "extension" | "quoted_extension" | "item_extension" | "quoted_item_extension" => EXTENSIONS,
        "module_definition" | "module_binding" => "local structures and recursive modules",
        "toplevel_directive" => "directives",
        "external" => "external functions",
        "polymorphic_type" => "polymorphic fields and parameters",
        "aliased_type" => "types with `as`",
        "lazy_pattern" => "lazy patterns inside or beside other patterns",
        "effect_pattern" => "effect handlers",
        "labeled_tuple_element"
        | "labeled_tuple_element_pattern"
        | "labeled_tuple_element_type" => "labelled tuples",
        _ => return None,
    })
}

/// The library's modules of which nothing is supported, after what they need.
pub const MODULES: [(&str, &str); 8] = [
    (ARRAYS, "Array ArrayLabels Bigarray Weak"),
    (FLOATS, "Float Complex"),
    (FUNCTORS, "Map Set"),
    (IO, "Arg Filename Marshal Scanf"),
    (SIZED, "Int32 Int64 Nativeint"),
    (STRINGS, "Buffer Bytes BytesLabels StringLabels"),
    (OBJECTS, "Oo"),
    ("hash tables", "Hashtbl"),
];

/// The library's types that are not supported, after what they need.
pub const TYPES: [(&str, &str); 5] = [
    (ARRAYS, "array floatarray"),
    (FLOATS, "float fpclass"),
    (
        IO,
        "in_channel out_channel open_flag format format4 format6",
    ),
    (SIZED, "int32 int64 nativeint"),
    (STRINGS, "bytes"),
];

/// The values that the library's text leaves out: their module, what they need, and their names.
/// Each module is complete as of OCaml 4.13, so that to `open` it hides what it should.
pub const VALUES: [(&str, &str, &str); 17] = [
    (
        "",
        FLOATS,
        "~-. ~+. +. -. *. /. ** sqrt exp log log10 expm1 log1p cos sin tan acos asin atan atan2 \
         hypot cosh sinh tanh acosh asinh atanh ceil floor abs_float copysign mod_float frexp \
         ldexp modf float float_of_int truncate int_of_float infinity neg_infinity nan max_float \
         min_float epsilon_float classify_float string_of_float float_of_string_opt \
         float_of_string valid_float_lexem",
    ),
    (
        "",
        IO,
        "stdin stdout stderr print_char print_string print_bytes print_int print_float \
         print_endline print_newline prerr_char prerr_string prerr_bytes prerr_int prerr_float \
         prerr_endline prerr_newline read_line read_int_opt read_int read_float_opt read_float \
         open_out open_out_bin open_out_gen flush flush_all output_char output_string \
         output_bytes output output_substring output_byte output_binary_int output_value \
         seek_out pos_out out_channel_length close_out close_out_noerr set_binary_mode_out \
         open_in open_in_bin open_in_gen input_char input_line input really_input \
         really_input_string input_byte input_binary_int input_value seek_in pos_in \
         in_channel_length close_in close_in_noerr set_binary_mode_in string_of_format \
         format_of_string ^^ exit at_exit unsafe_really_input do_at_exit",
    ),
    (
        "",
        STRINGS,
        "^ string_of_int int_of_string int_of_string_opt",
    ),
    ("", BITS, "lor lxor"),
    (
        "",
        "places in the source",
        "__LOC__ __FILE__ __LINE__ __MODULE__ __POS__ __FUNCTION__ __LOC_OF__ __LINE_OF__ __POS_OF__",
    ),
    (
        "List",
        "searches by physical equality",
        "memq assq assq_opt mem_assq remove_assq",
    ),
    (
        "Lazy",
        "unspecified and deprecated functions",
        "force_val lazy_from_fun lazy_from_val lazy_is_val",
    ),
    ("Int", BITS, "logor logxor"),
    ("Int", FLOATS, "to_float of_float"),
    ("Int", STRINGS, "to_string"),
    ("Bool", FLOATS, "to_float"),
    ("Char", STRINGS, "escaped"),
    (
        "Char",
        "unspecified and deprecated functions",
        "lowercase uppercase unsafe_chr",
    ),
    (
        "String",
        STRINGS,
        "make init of_bytes to_bytes length get concat cat compare starts_with ends_with \
         contains_from rcontains_from contains sub split_on_char map mapi fold_left fold_right \
         for_all exists trim escaped uppercase_ascii lowercase_ascii capitalize_ascii \
         uncapitalize_ascii iter iteri index_from index_from_opt rindex_from rindex_from_opt \
         index index_opt rindex rindex_opt to_seq to_seqi of_seq create set blit copy fill \
         uppercase lowercase capitalize uncapitalize get_uint8 get_int8 get_uint16_ne \
         get_uint16_be get_uint16_le get_int16_ne get_int16_be get_int16_le get_int32_ne \
         get_int32_be get_int32_le get_int64_ne get_int64_be get_int64_le unsafe_get unsafe_set \
         unsafe_blit unsafe_fill",
    ),
    (
        "Sys",
        "calls to the system",
        "argv executable_name file_exists is_directory remove rename getenv getenv_opt command \
         time chdir mkdir rmdir getcwd readdir interactive os_type unix win32 cygwin big_endian \
         max_string_length max_array_length max_floatarray_length runtime_variant \
         runtime_parameters signal set_signal catch_break ocaml_version enable_runtime_warnings \
         runtime_warnings_enabled sigabrt sigalrm sigfpe sighup sigill sigint sigkill sigpipe \
         sigquit sigsegv sigterm sigusr1 sigusr2 sigchld sigcont sigstop sigtstp sigttin sigttou \
         sigvtalrm sigprof sigbus sigpoll sigsys sigtrap sigurg sigxcpu sigxfsz",
    ),
    (
        "Printf",
        IO,
        "fprintf printf eprintf sprintf bprintf ifprintf ibprintf kfprintf ikfprintf ksprintf \
         kbprintf ikbprintf kprintf",
    ),
    (
        "Format",
        IO,
        "pp_open_box open_box pp_close_box close_box pp_open_hbox open_hbox pp_open_vbox \
         open_vbox pp_open_hvbox open_hvbox pp_open_hovbox open_hovbox pp_print_string \
         print_string pp_print_bytes print_bytes pp_print_as print_as pp_print_int print_int \
         pp_print_float print_float pp_print_char print_char pp_print_bool print_bool \
         pp_print_space print_space pp_print_cut print_cut pp_print_break print_break \
         pp_print_custom_break pp_force_newline force_newline pp_print_if_newline \
         print_if_newline pp_print_flush print_flush pp_print_newline print_newline pp_set_margin \
         set_margin pp_get_margin get_margin pp_set_max_indent set_max_indent pp_get_max_indent \
         get_max_indent check_geometry pp_set_geometry set_geometry pp_safe_set_geometry \
         safe_set_geometry pp_update_geometry update_geometry pp_get_geometry get_geometry \
         pp_set_max_boxes set_max_boxes pp_get_max_boxes get_max_boxes pp_over_max_boxes \
         over_max_boxes pp_open_tbox open_tbox pp_close_tbox close_tbox pp_set_tab set_tab \
         pp_print_tab print_tab pp_print_tbreak print_tbreak pp_set_ellipsis_text \
         set_ellipsis_text pp_get_ellipsis_text get_ellipsis_text pp_open_stag open_stag \
         pp_close_stag close_stag pp_set_tags set_tags pp_set_print_tags set_print_tags \
         pp_set_mark_tags set_mark_tags pp_get_print_tags get_print_tags pp_get_mark_tags \
         get_mark_tags pp_set_formatter_out_channel set_formatter_out_channel \
         pp_set_formatter_output_functions set_formatter_output_functions \
         pp_get_formatter_output_functions get_formatter_output_functions \
         pp_set_formatter_out_functions set_formatter_out_functions \
         pp_get_formatter_out_functions get_formatter_out_functions \
         pp_set_formatter_stag_functions set_formatter_stag_functions \
         pp_get_formatter_stag_functions get_formatter_stag_functions formatter_of_out_channel \
         std_formatter err_formatter formatter_of_buffer stdbuf str_formatter flush_str_formatter \
         make_formatter formatter_of_out_functions make_symbolic_output_buffer \
         clear_symbolic_output_buffer get_symbolic_output_buffer flush_symbolic_output_buffer \
         add_symbolic_output_item formatter_of_symbolic_output_buffer pp_print_list pp_print_seq \
         pp_print_text pp_print_option pp_print_result pp_print_either fprintf printf eprintf \
         sprintf asprintf dprintf ifprintf kfprintf kdprintf ikfprintf ksprintf kasprintf bprintf \
         kprintf set_all_formatter_output_functions get_all_formatter_output_functions \
         pp_set_all_formatter_output_functions pp_get_all_formatter_output_functions pp_open_tag \
         open_tag pp_close_tag close_tag pp_set_formatter_tag_functions \
         set_formatter_tag_functions pp_get_formatter_tag_functions get_formatter_tag_functions",
    ),
];
