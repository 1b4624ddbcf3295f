# Copy this into a tap of your own, and from the top of a clone run:
#   HOMEBREW_SHORTWAVE_REPOSITORY=file://$PWD brew install --HEAD soapyshortwave
class Soapyshortwave < Formula
  desc "SoapySDR module for openHPSDR, RFspace and TangerineSDR shortwave radios"
  license "MIT"
  head ENV.fetch("HOMEBREW_SHORTWAVE_REPOSITORY", "file://#{Dir.home}/SoapyShortwave"), using: :git, branch: "main"

  depends_on "asio" => :build
  depends_on "cli11" => :build
  depends_on "cmake" => :build
  depends_on "nlohmann-json" => :build
  depends_on "fmt"
  depends_on "highway"
  depends_on "kissfft"
  depends_on "libsoxr"
  depends_on "libusb"
  depends_on macos: :sonoma
  depends_on "openssl@3"
  depends_on "soapysdr"

  def install
    system "cmake", "-B", "build", *std_cmake_args
    system "cmake", "--build", "build"
    system "cmake", "--install", "build"
  end

  test do
    ENV["SOAPY_SDR_PLUGIN_PATH"] = Dir[lib/"SoapySDR/modules*"].first
    probe = "#{Formula["soapysdr"].opt_bin}/SoapySDRUtil --probe=driver=shortwave,addr=127.0.0.1"
    assert_match "hermeslite2", shell_output("#{bin}/shortwave-sim hermeslite2 -- #{probe}")
  end
end
