/** The Vivado script of an export. Its commands follow AMD's UG835 and UG904; no Vivado has run it. */

/** `defaultDevice` is Tcl that sets `part` for a run that names none. */
export function vivadoScript(files: readonly string[], top: string, defaultDevice: string): string {
  return `# Run in this folder: vivado -mode batch -source synth.tcl -tclargs PART
if {$argc > 0} {
  set part [lindex $argv 0]
} else {
  ${defaultDevice}
}
${files.map((file) => `read_verilog -sv ${file}`).join('\n')}
read_xdc clock.xdc
synth_design -top ${top} -part $part -mode out_of_context
opt_design
place_design
route_design
write_checkpoint -force routed.dcp
report_utilization -file utilization.rpt
report_timing_summary -file timing.rpt

foreach check {setup hold} {
  set slacks [get_property SLACK [get_timing_paths -$check]]
  if {[llength $slacks] == 0} {
    puts "FAIL: no $check path is constrained; see clock.xdc"
    exit 1
  }
  foreach slack $slacks {
    if {$slack < 0} {
      puts "FAIL: the $check slack is $slack ns; see timing.rpt and routed.dcp"
      exit 1
    }
  }
}
puts "PASS: timing is met"
`;
}
