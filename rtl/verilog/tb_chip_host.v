// For test benches: the chip's host, as an AXI4-Lite master and a stream sink. It follows a script and decides nothing.
//
// +script=FILE names the script, +seed=N seeds the pauses, +stream leaves `ring` out, and +live takes the script from
// standard input. A line is an action and two hexadecimal numbers, of which unused ones are 0. A PLACE is a 64-bit word
// of DRAM, with its channel from bit 32. A BLOCK is a byte offset in expected.bin beside the script, or for `dram_load`
// in ../host/run.bin.
//   version N                 the first line
//   stalls WORD POINT         the longest pause on any channel, and before the next point is taken
//   write OFFSET VALUE        several writes may be under way at once
//   read OFFSET VALUE         and compare
//   count OFFSET VALUE        the same, but cycles are not compared if the chip streams from a DRAM that is late
//   values OFFSET BLOCK       read twice for each word, and compare as a binary64; all NaNs are equal
//   dram_load PLACE BLOCK, dram_values PLACE BLOCK: write words of DRAM, and compare them
//   dram_write PLACE BITS     one word
//   peek OFFSET, dram_peek PLACE: read and print
//   ring BEAT SHAPE           take the points from a ring. SHAPE has its points, and from bit 32 the words of one
//   idle CYCLES STATUS        poll until the run or the load has ended and all points have left, within CYCLES, and
//                             compare STATUS and `irq`. From bit 32, STATUS has the bits to ignore
//   irq LEVEL                 compare
//   points WORDS BLOCK        the next points that the chip must give, each of WORDS
//   refuse_write OFFSET VALUE, refuse_read OFFSET, refuse_strobe OFFSET STROBES: accesses that must get SLVERR
//   wait CYCLES, reset, end
module tb_chip_host #(
    parameter       SCRIPT          = "vectors/script.txt",
    parameter       BEAT_WORDS      = 8,
    parameter       DRAM_LATENCY    = 40,
    parameter       STREAMS         = 0,  // whether a state can wait for DRAM
    parameter       RESET_TAIL      = 0,  // the cycles after a reset in which the chip does not answer
    parameter       UNFINISHED_BITS = 0,
    parameter [7:0] STATUS          = 0,
    parameter [7:0] CYCLES          = 0,
    parameter [7:0] IRQ_ENABLE      = 0,
    parameter [7:0] RING_BEAT       = 0,
    parameter [7:0] RING_POINTS     = 0,
    parameter [7:0] RING_WRITTEN    = 0,
    parameter [7:0] RING_TAKEN      = 0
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
    input  wire [63:0] dram_side_word,
    input  wire [63:0] dram_words
);
  localparam VERSION = 2, RESET_CYCLES = 16, POLL_CYCLES = 16, MOST_UNDER_WAY = 3, REPORTED_FAULTS = 5;
  // The cycles that the chip may leave an access unanswered.
  localparam PATIENCE = 1000 + RESET_TAIL;
  localparam [1:0] OKAY = 0, SLVERR = 2;
  localparam [31:0] STANDARD_INPUT = 32'h8000_0000;

  initial begin
    aclk = 1'b0;
    forever #1 aclk = !aclk;
  end

  reg live, ring_moves, ring_last;
  reg [31:0] seed, word_pause, point_pause, dram_pause, points_script;
  reg [63:0] ring_word;
  reg [8191:0] path, expected_path, run_path;
  wire [31:0] addressed, written, answered, asked, returned, unused_streamed, point_words_compared;
  wire [31:0] b_faults, r_faults, t_faults, point_faults;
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
      .valid(m_axis_tvalid), .ready(m_axis_tready), .data({m_axis_tlast, m_axis_tdata}), .moved(unused_streamed),
      .faults(t_faults));
  tb_chip_points points (
      .clk(aclk), .live(live), .script(points_script), .expected(expected_path),
      .moves(ring_moves || aresetn && m_axis_tvalid && m_axis_tready), .word(ring_moves ? ring_word : m_axis_tdata),
      .last(ring_moves ? ring_last : m_axis_tlast), .unfinished(points_left), .compared(point_words_compared),
      .faults(point_faults));
  tb_chip_block given ();
  tb_chip_block expected ();
  wire is_ring_open;
  tb_chip_pause #(.SALT(7)) ring_pauses (
      .clk(aclk), .seed(seed), .longest(point_pause), .counts(1'b1), .draw(ring_moves && ring_last), .open(is_ring_open));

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
      if (m_axis_tready && is_ring_open) free_cycles <= free_cycles + 1;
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
      $display("dram_words=%0d", dram_words);
      $display("cycles=%0d expected=%0d compared=%0d mismatches=%0d", cycles, expected_cycles,
               checked + point_words_compared, wrong + channel_faults);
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

  task read_word(input [7:0] offset, input [63:0] wanted, input is_compared);
    begin
      read(offset, 1, OKAY);
      if (is_compared) compare(last_reads >> 32, wanted);
      if (offset[7:3] == CYCLES[7:3]) begin
        cycles = cycles + (last_reads >> 32 << 32 * offset[2]);
        expected_cycles = expected_cycles + (wanted << 32 * offset[2]);
      end
    end
  endtask

  task compare_value(input [63:0] found, input [63:0] wanted);
    if ((found[62:0] > {11'h7ff, 52'd0} && wanted[62:0] > {11'h7ff, 52'd0}) === 1'b1) compare(wanted, wanted);
    else compare(found, wanted);
  endtask

  task read_values(input [7:0] offset, input [31:0] block);
    begin
      expected.seek(expected_path, block);
      while (expected.left != 0) begin
        expected.next;
        read(offset, 2, OKAY);
        compare_value(last_reads, expected.word);
      end
    end
  endtask

  // What is read is then in `dram_side_word`.
  task reach_dram(input is_write, input [39:0] place, input [63:0] bits);
    begin
      drain(0);
      {dram_side_channel, dram_side_address, dram_side_write, dram_side_data} = {place, is_write, bits};
      @(negedge aclk);
      {dram_side_channel, dram_side_write} = {8'hff, 1'b0};
    end
  endtask

  reg [39:0] next_place;
  task load_dram(input [39:0] place, input [31:0] block);
    begin
      given.seek(run_path, block);
      for (next_place = place; given.left != 0; next_place = next_place + 1) begin
        given.next;
        reach_dram(1, next_place, given.word);
      end
    end
  endtask

  task compare_dram(input [39:0] place, input [31:0] block);
    begin
      expected.seek(expected_path, block);
      for (next_place = place; expected.left != 0; next_place = next_place + 1) begin
        expected.next;
        reach_dram(0, next_place, 0);
        compare_value(dram_side_word, expected.word);
      end
    end
  endtask

  reg [31:0] ring_beat, ring_points, point_words, ring_written, ring_taken, first_word, ring_index;
  task use_ring(input [31:0] beat, input [63:0] shape);
    begin
      {ring_beat, point_words, ring_points, ring_written, ring_taken} = {beat, shape, 64'd0};
      write(RING_BEAT, 4'hf, beat, OKAY);
      write(RING_POINTS, 4'hf, ring_points, OKAY);
    end
  endtask

  task take_from_ring;
    if (ring_points != 0) begin
      read(RING_WRITTEN, 1, OKAY);
      ring_written = last_reads[63:32];
      while (ring_taken != ring_written && is_ring_open) begin
        first_word = (ring_beat + ring_taken % ring_points * ((point_words + BEAT_WORDS - 1) / BEAT_WORDS)) * BEAT_WORDS;
        for (ring_index = 0; ring_index < point_words; ring_index = ring_index + 1) begin
          reach_dram(0, {8'd0, first_word + ring_index}, 0);
          {ring_moves, ring_last, ring_word} = {1'b1, ring_index == point_words - 1, dram_side_word};
        end
        @(negedge aclk) ring_moves = 1'b0;
        ring_taken = ring_taken + 1;
        write(RING_TAKEN, 4'hf, ring_taken, OKAY);
      end
    end
  endtask

  // Cycles in which the bench itself holds up the points do not count toward the limit. Each that it finds in the ring
  // has had its own way to DRAM.
  reg [63:0] deadline;
  reg [31:0] status, first_taken;
  wire [31:0] point_cycles = (4 * point_words + DRAM_LATENCY + 100) * (1 + dram_pause + word_pause);
  task await_idle(input [63:0] limit, input [63:0] wanted);
    begin
      {status, first_taken, deadline} = {32'hffff_ffff, ring_taken, free_cycles + limit * (64'd1 + {32'd0, dram_pause})};
      while ((status & UNFINISHED_BITS) != 0 || ring_taken != ring_written) begin
        if (free_cycles > deadline + {32'd0, ring_taken - first_taken} * {32'd0, point_cycles}) give_up("the run does not end");
        repeat (POLL_CYCLES) @(negedge aclk);
        read(STATUS, 1, OKAY);
        status = last_reads[63:32];
        take_from_ring;
      end
      compare({32'd0, status & ~wanted[63:32]}, {32'd0, wanted[31:0]});
      read(IRQ_ENABLE, 1, OKAY);
      compare({62'd0, irq, m_axis_tvalid}, {62'd0, (wanted[31:0] & last_reads[63:32]) != 0, 1'b0});
    end
  endtask

  task hold_reset;
    begin
      drain(0);
      {aresetn, ring_points, point_words, ring_written, ring_taken} = 0;
      repeat (RESET_CYCLES) @(negedge aclk);
      aresetn = 1'b1;
    end
  endtask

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
    {aresetn, line, writes, reads, checked, wrong, cycles, expected_cycles, word_pause, point_pause, ring_moves} = 0;
    if (!$value$plusargs("dram_stalls=%d", dram_pause)) dram_pause = 0;
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    if (!$value$plusargs("script=%s", path)) $sformat(path, "%0s", SCRIPT);
    live = $test$plusargs("live") != 0;
    if (live) {script, points_script} = {2{STANDARD_INPUT}};
    else begin
      script = $fopen(path, "r");
      points_script = $fopen(path, "r");
    end
    if (script == 0) $fatal(1, "cannot open %0s", path);
    while (path != 0 && path[7:0] != "/") path = path >> 8;
    {expected_path, run_path} = {path[8191-96:0], "expected.bin", path[8191-120:0], "../host/run.bin"};
    read_line;
    if (action != "version" || first != VERSION) $fatal(1, "the script is not of version %0d", VERSION);
    hold_reset;

    read_line;
    while (action != "end") begin
      if (action == "write") write(first[7:0], 4'hf, second[31:0], OKAY);
      else if (action == "read") read_word(first[7:0], second, 1);
      else if (action == "count") read_word(first[7:0], second, STREAMS == 0 || dram_pause == 0);
      else if (action == "values") read_values(first[7:0], second[31:0]);
      else if (action == "dram_load") load_dram(first[39:0], second[31:0]);
      else if (action == "dram_values") compare_dram(first[39:0], second[31:0]);
      else if (action == "dram_write") reach_dram(1, first[39:0], second);
      else if (action == "ring") use_ring(first[31:0], $test$plusargs("stream") ? 64'd0 : second);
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
      end else if (action == "dram_peek") begin
        reach_dram(0, first[39:0], 0);
        $display("peek %h %h", first[39:0], dram_side_word);
        $fflush;
      end else if (action == "irq") begin
        drain(0);
        compare({63'd0, irq}, first);
      end else if (action != "points") $fatal(1, "line %0d of the script has the unknown action %0s", line, action);
      read_line;
    end
    drain(0);
    if (points_left) give_up("the points ended early");
    else give_verdict;
  end
endmodule
