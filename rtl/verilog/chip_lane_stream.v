// Asks a lane's DRAM reader for a task's rows, and takes one in each tick of the task.
module chip_lane_stream (
    input  wire        clk,
    input  wire        next_enable,
    input  wire        requests_next,
    input  wire [27:0] first,
    input  wire [27:0] rows,
    input  wire        is_streamed_3,
    output wire        request_valid,
    output reg  [25:0] request_address,
    output reg  [25:0] request_count,
    output wire        ready,
    input  wire        load,       // of the beat at which the lane's region starts
    input  wire [63:0] load_data
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
  reg [25:0] region;
  reg requests;
  always @(posedge clk) begin
    if (load) region <= load_data[25:0];
    if (enable) {requests, request_address, request_count} <= {requests_next, region + first[25:0], rows[25:0]};
  end
  // The task before has taken all of its rows, so the reader is ready.
  assign {request_valid, ready} = {2{enable}} & {requests, is_streamed_3};
  wire unused_bits = &{first, rows, load_data};
endmodule
