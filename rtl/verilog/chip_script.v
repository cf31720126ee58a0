// Plays a script from DRAM into `chip_contents`, one value a cycle. A script is a list of runs, and a run is a head, with
// a register's offset in bits 7:0 and a count in bits 31:8, and then that many values for the register.
// After a fault it takes the rest of the script and does nothing with it.
module chip_script (
    input  wire        clk,
    input  wire        reset,
    input  wire        plays,          // from this beat, so many 32-bit values
    input  wire [25:0] script_values,
    input  wire        start,
    output reg         is_loading,
    output reg         is_loaded,
    output reg         has_failed,
    input  wire        dram_error,
    // Its reader, which is idle whenever a script starts.
    output reg         request_valid,
    output reg  [25:0] request_count,
    input  wire        valid,
    output wire        ready,
    input  wire [31:0] item,
    // The registers. `item` is the value.
    output wire        offers,
    output reg  [ 7:0] offset,
    output reg         follows,        // the value before was of the same run
    input  wire        is_free,
    input  wire        refuses
);
  reg [23:0] left;
  reg is_head, is_last;
  // From the last value until it has been checked and taken.
  reg [7:1] ending;
  wire takes = valid && is_free;
  assign {ready, offers} = {is_free, valid && !is_head};

  always @(posedge clk) begin
    {request_valid, ending} <= {plays, ending[6:1], takes && is_last};
    if (takes) {request_count, is_last} <= {request_count - 1'b1, request_count == 2};
    if (takes && is_head) {left, offset, is_head, follows} <= {item, 2'b00};
    if (takes && !is_head) {left, is_head, follows} <= {left - 1'b1, left == 1, 1'b1};

    // A run has at least one value, and a script ends with a run.
    if (is_loading && (refuses || dram_error || !is_head && (left == 0 || ending[1]))) has_failed <= 1'b1;
    if (ending[7]) {is_loading, is_loaded} <= {1'b0, !has_failed};
    if (start || plays) {is_loaded, has_failed} <= 0;
    if (plays) {is_loading, is_head, request_count, is_last} <= {2'b11, script_values, script_values == 1};
    if (reset) {request_valid, ending, is_loading, is_loaded, has_failed} <= 0;
  end
endmodule
