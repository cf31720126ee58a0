// For test benches: the chip's host, as an AXI4-Lite master and a stream sink. It follows a script and decides nothing.
//
// +script=FILE names the script, +seed=N seeds the pauses, and +live takes the script from standard input.
// A line is an action and two hexadecimal numbers, of which unused ones are 0:
//   version N                 the first line
//   stalls WORD POINT         the longest pause on any channel, and on the stream after a point
//   write OFFSET VALUE        several writes may be under way at once
//   read OFFSET VALUE         and compare
//   value OFFSET BITS         read twice, and compare as a binary64; all NaNs are equal
//   dram_write PLACE BITS, dram_value PLACE BITS: a word of DRAM, whose PLACE has the channel from bit 32
//   peek OFFSET               read and print
//   idle CYCLES STATUS        poll until the run has ended and its points have left, within CYCLES, and compare
//   point LAST BITS           the next word that the stream must give
//   refuse_write OFFSET VALUE, refuse_read OFFSET, refuse_strobe OFFSET STROBES: accesses that must get SLVERR
//   wait CYCLES, reset, end
module tb_chip_host #(
    parameter SCRIPT          = "vectors/script.txt",
    parameter STATUS_OFFSET   = 0,
    parameter CYCLES_OFFSET   = 0,
    parameter UNFINISHED_BITS = 0
) (
    output reg         aclk,
    output reg         aresetn,
    output wire [ 7:0] s_axi_awaddr,
    output wire        s_axi_awvalid,
    input  wire        s_axi_awready,
    output wire [31:0] s_axi_wdata,
    output wire [ 3:0] s_axi_wstrb,
    output wire        s_axi_wvalid,
    input  wire        s_axi_wready,
    input  wire [ 1:0] s_axi_bresp,
    input  wire        s_axi_bvalid,
    output wire        s_axi_bready,
    output wire [ 7:0] s_axi_araddr,
    output wire        s_axi_arvalid,
    input  wire        s_axi_arready,
    input  wire [31:0] s_axi_rdata,
    input  wire [ 1:0] s_axi_rresp,
    input  wire        s_axi_rvalid,
    output wire        s_axi_rready,
    input  wire [63:0] m_axis_tdata,
    input  wire        m_axis_tvalid,
    output wire        m_axis_tready,
    input  wire        m_axis_tlast,
    input  wire        irq,
    output reg  [ 7:0] dram_side_channel = 8'hff,
    output reg  [31:0] dram_side_address = 0,
    output reg         dram_side_write = 0,
    output reg  [63:0] dram_side_data = 0,
    input  wire [63:0] dram_side_word
);
  localparam VERSION = 2, RESET_CYCLES = 64, POLL_CYCLES = 16, MOST_UNDER_WAY = 3, REPORTED_FAULTS = 5;
  // The cycles that the chip may leave an access unanswered.
  localparam PATIENCE = 1000;
  localparam [1:0] OKAY = 0, SLVERR = 2;
  localparam [31:0] STANDARD_INPUT = 32'h8000_0000;

  initial begin
    aclk = 1'b0;
    forever #1 aclk = !aclk;
  end

  reg live;
  reg [31:0] seed, word_pause, point_pause, points_script;
  wire [31:0] addressed, written, answered, asked, returned, streamed, b_faults, r_faults, t_faults, point_faults;
  wire points_left;

  tb_chip_source #(.WIDTH(8), .SALT(1)) aw (
      .clk(aclk), .seed(seed), .longest_pause(word_pause), .valid(s_axi_awvalid), .ready(s_axi_awready),
      .data(s_axi_awaddr), .moved(addressed));
  tb_chip_source #(.WIDTH(36), .SALT(2)) w (
      .clk(aclk), .seed(seed), .longest_pause(word_pause), .valid(s_axi_wvalid), .ready(s_axi_wready),
      .data({s_axi_wstrb, s_axi_wdata}), .moved(written));
  tb_chip_sink #(.WIDTH(2), .SALT(3), .NAME("a write's response")) b (
      .clk(aclk), .reset(!aresetn), .seed(seed), .longest_pause(word_pause),
      .due(addressed != answered && written != answered), .valid(s_axi_bvalid), .ready(s_axi_bready),
      .data(s_axi_bresp), .moved(answered), .faults(b_faults));
  tb_chip_source #(.WIDTH(8), .SALT(4)) ar (
      .clk(aclk), .seed(seed), .longest_pause(word_pause), .valid(s_axi_arvalid), .ready(s_axi_arready),
      .data(s_axi_araddr), .moved(asked));
  tb_chip_sink #(.WIDTH(34), .SALT(5), .NAME("a read's data")) r (
      .clk(aclk), .reset(!aresetn), .seed(seed), .longest_pause(word_pause), .due(asked != returned),
      .valid(s_axi_rvalid), .ready(s_axi_rready), .data({s_axi_rresp, s_axi_rdata}), .moved(returned), .faults(r_faults));
  tb_chip_sink #(.WIDTH(65), .SALT(6), .NAME("a word of the stream")) t (
      .clk(aclk), .reset(!aresetn), .seed(seed), .longest_pause(m_axis_tlast ? point_pause : word_pause), .due(1'b1),
      .valid(m_axis_tvalid), .ready(m_axis_tready), .data({m_axis_tlast, m_axis_tdata}), .moved(streamed),
      .faults(t_faults));
  tb_chip_points points (
      .clk(aclk), .live(live), .script(points_script), .moves(aresetn && m_axis_tvalid && m_axis_tready),
      .word(m_axis_tdata), .last(m_axis_tlast), .unfinished(points_left), .faults(point_faults));

  // Responses are checked as they come, against what was noted when each access was queued.
  reg [31:0] line, writes, reads, bus_faults, silence;
  reg [33:0] write_due[0:3];
  reg [1:0] read_due;
  reg [63:0] last_reads, free_cycles;
  wire [33:0] next_write_due = write_due[answered[1:0]];
  wire wrong_write = s_axi_bvalid && s_axi_bready && s_axi_bresp !== next_write_due[1:0];
  wire wrong_read = s_axi_rvalid && s_axi_rready && s_axi_rresp !== read_due;
  wire is_unknown = ^{s_axi_awready, s_axi_wready, s_axi_bresp, s_axi_bvalid, s_axi_arready, s_axi_rdata, s_axi_rresp,
                      s_axi_rvalid, m_axis_tdata, m_axis_tvalid, m_axis_tlast, irq} === 1'bx;
  initial {bus_faults, silence, last_reads, free_cycles} = 0;
  always @(posedge aclk)
    if (aresetn) begin
      if (s_axi_rvalid && s_axi_rready) last_reads <= {s_axi_rdata, last_reads[63:32]};
      if (m_axis_tready) free_cycles <= free_cycles + 1;
      silence <= s_axi_bvalid || s_axi_rvalid || writes == answered && reads == returned ? 0 : silence + 1;
      if (wrong_write || wrong_read || is_unknown) begin
        bus_faults <= bus_faults + 1;
        if (bus_faults < REPORTED_FAULTS) begin
          if (is_unknown) $display("line %0d: an output is unknown", line);
          else if (wrong_write) $display("line %0d: the write got the response %0d", next_write_due[33:2], s_axi_bresp);
          else $display("line %0d: the read got the response %0d", line, s_axi_rresp);
        end
      end
    end

  reg [31:0] checked, wrong;
  reg [63:0] cycles, expected_cycles;
  wire [31:0] channel_faults = bus_faults + b_faults + r_faults + t_faults + point_faults;
  task give_verdict;
    begin
      $display("cycles=%0d expected=%0d compared=%0d mismatches=%0d", cycles, expected_cycles, checked + streamed,
               wrong + channel_faults);
      if (wrong + channel_faults != 0) $fatal(1, "FAIL");
      $display("PASS");
      $finish;
    end
  endtask

  task give_up(input [511:0] cause);
    begin
      $display("line %0d: %0s", line, cause);
      wrong = wrong + 1;
      give_verdict;
    end
  endtask

  task compare(input [63:0] found, input [63:0] wanted);
    begin
      checked = checked + 1;
      if (found !== wanted) begin
        if (wrong < REPORTED_FAULTS) $display("line %0d: found %h; expected %h", line, found, wanted);
        wrong = wrong + 1;
      end
    end
  endtask

  // Waits until at most `most` accesses are under way.
  task drain(input [31:0] most);
    while (writes - answered + reads - returned > most) begin
      @(negedge aclk);
      if (silence > PATIENCE + word_pause) give_up("the chip does not answer");
      if (answered > writes || returned > reads) give_up("there are more answers than accesses");
    end
  endtask

  task write(input [7:0] offset, input [3:0] strobes, input [31:0] data, input [1:0] response);
    begin
      drain(MOST_UNDER_WAY - 1);
      write_due[writes[1:0]] = {line, response};
      aw.push(offset);
      w.push({strobes, data});
      writes = writes + 1;
    end
  endtask

  // AXI does not order reads after writes, so the host does. The words end in the top of `last_reads`.
  task read(input [7:0] offset, input [31:0] count, input [1:0] response);
    begin
      drain(0);
      read_due = response;
      ar.push(offset);
      if (count == 2) ar.push(offset);
      reads = reads + count;
      drain(0);
    end
  endtask

  task read_word(input [7:0] offset, input [63:0] wanted);
    begin
      read(offset, 1, OKAY);
      compare(last_reads >> 32, wanted);
      if (offset[7:3] == CYCLES_OFFSET[7:3]) begin
        cycles = cycles + (last_reads >> 32 << 32 * offset[2]);
        expected_cycles = expected_cycles + (wanted << 32 * offset[2]);
      end
    end
  endtask

  task compare_value(input [63:0] found, input [63:0] wanted);
    if ((found[62:0] > {11'h7ff, 52'd0} && wanted[62:0] > {11'h7ff, 52'd0}) === 1'b1) compare(wanted, wanted);
    else compare(found, wanted);
  endtask

  task read_value(input [7:0] offset, input [63:0] wanted);
    begin
      read(offset, 2, OKAY);
      compare_value(last_reads, wanted);
    end
  endtask

  task reach_dram(input is_write, input [63:0] place, input [63:0] bits);
    begin
      drain(0);
      {dram_side_channel, dram_side_address, dram_side_write, dram_side_data} = {place[39:0], is_write, bits};
      @(negedge aclk);
      {dram_side_channel, dram_side_write} = {8'hff, 1'b0};
      if (!is_write) compare_value(dram_side_word, bits);
    end
  endtask

  // Cycles in which the bench itself holds up the stream do not count toward the limit.
  reg [63:0] deadline;
  task await_idle(input [63:0] limit, input [63:0] wanted);
    begin
      read(STATUS_OFFSET[7:0], 1, OKAY);
      deadline = free_cycles + limit;
      while ((last_reads[63:32] & UNFINISHED_BITS) != 0) begin
        if (free_cycles > deadline) give_up("the run does not end");
        repeat (POLL_CYCLES) @(negedge aclk);
        read(STATUS_OFFSET[7:0], 1, OKAY);
      end
      compare(last_reads >> 32, wanted);
      compare({62'd0, irq, m_axis_tvalid}, {62'd0, wanted != 0, 1'b0});
    end
  endtask

  task hold_reset;
    begin
      drain(0);
      aresetn = 1'b0;
      repeat (RESET_CYCLES) @(negedge aclk);
      aresetn = 1'b1;
    end
  endtask

  reg [8191:0] path;
  reg [127:0] action;
  reg [63:0] first, second;
  integer script;
  task read_line;
    begin
      line = line + 1;
      if ($fscanf(script, "%s %h %h", action, first, second) != 3)
        $fatal(1, "line %0d of the script is missing, or is not an action and two numbers", line);
    end
  endtask

  initial begin
    {aresetn, line, writes, reads, checked, wrong, cycles, expected_cycles, word_pause, point_pause} = 0;
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    if (!$value$plusargs("script=%s", path)) $sformat(path, "%0s", SCRIPT);
    live = $test$plusargs("live") != 0;
    if (live) {script, points_script} = {2{STANDARD_INPUT}};
    else begin
      script = $fopen(path, "r");
      points_script = $fopen(path, "r");
    end
    if (script == 0) $fatal(1, "cannot open %0s", path);
    read_line;
    if (action != "version" || first != VERSION) $fatal(1, "the script is not of version %0d", VERSION);
    hold_reset;

    read_line;
    while (action != "end") begin
      if (action == "write") write(first[7:0], 4'hf, second[31:0], OKAY);
      else if (action == "read") read_word(first[7:0], second);
      else if (action == "value") read_value(first[7:0], second);
      else if (action == "dram_write" || action == "dram_value") reach_dram(action == "dram_write", first, second);
      else if (action == "idle") await_idle(first, second);
      else if (action == "refuse_write") write(first[7:0], 4'hf, second[31:0], SLVERR);
      else if (action == "refuse_strobe") write(first[7:0], second[3:0], ~32'd0, SLVERR);
      else if (action == "refuse_read") read(first[7:0], 1, SLVERR);
      else if (action == "stalls") {word_pause, point_pause} = {first[31:0], second[31:0]};
      else if (action == "wait") repeat (first[31:0]) @(negedge aclk);
      else if (action == "reset") hold_reset;
      else if (action == "peek") begin
        read(first[7:0], 1, OKAY);
        $display("peek %h %h", first[7:0], last_reads[63:32]);
        $fflush;
      end else if (action != "point") $fatal(1, "line %0d of the script has the unknown action %0s", line, action);
      read_line;
    end
    drain(0);
    if (points_left) give_up("the stream ended early");
    else give_verdict;
  end
endmodule
